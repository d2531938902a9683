"""Opens every kind of file that ferrodrop writes with VTK and meshio. Usage: THIS TEST_IO"""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import meshio  # type: ignore
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules import vtkIOGeometry, vtkIOPLY, vtkIOXML  # type: ignore
from vtkmodules.util.numpy_support import vtk_to_numpy  # type: ignore

NAME = "<µ> & \"a\", 'b'"
POINTS = np.array([[1e-300, 1 / 3, 0], [1.5, 0, 0], [0, 2, 0], [0, 0, -4]])
FACES = np.array([[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]])
EXTREMES = [1e-300, -1e300, 5e-324, 0.1]


def read_with_vtk(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    assert reader.GetErrorCode() == 0, path
    return reader.GetOutput()


def check_surface(reader, path):
    mesh = meshio.read(path)
    assert_array_equal(mesh.points[mesh.cells_dict["triangle"]], POINTS[FACES])
    surface = read_with_vtk(reader, path)
    corners = [vtk_to_numpy(surface.GetCell(f).GetPoints().GetData()).copy()
               for f in range(surface.GetNumberOfCells())]
    # VTK holds OBJ, STL and PLY in single precision.
    assert_allclose(corners, POINTS[FACES], rtol=0, atol=0 if path.suffix == ".vtu" else 1e-7)
    return mesh, surface


def check(folder):
    check_surface(vtkIOGeometry.vtkOBJReader(), folder / "drop.obj")
    check_surface(vtkIOGeometry.vtkSTLReader(), folder / "drop.stl")
    check_surface(vtkIOPLY.vtkPLYReader(), folder / "drop.ply")

    frames = list(ElementTree.parse(folder / "drop.pvd").iter("DataSet"))
    assert [float(frame.attrib["timestep"]) for frame in frames] == [1e-300, 1 / 3]
    mesh, surface = check_surface(vtkIOXML.vtkXMLUnstructuredGridReader(),
                                  folder / frames[0].attrib["file"])
    for name, values in ((NAME, EXTREMES), ("position", POINTS)):
        assert_array_equal(mesh.point_data[name], values)
        assert_array_equal(vtk_to_numpy(surface.GetPointData().GetArray(name)), values)

    grid = read_with_vtk(vtkIOXML.vtkXMLImageDataReader(), folder / "grid.vti")
    assert grid.GetDimensions() == (2, 3, 4)
    assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray(NAME)),
                    [grid.GetPoint(n) for n in range(24)], rtol=1e-15)

    with open(folder / "table.csv", encoding="utf-8", newline="") as table:
        header, row = csv.reader(table)
    assert header == [NAME, "b"]
    assert [float(cell) for cell in row] == [1e-300, 1 / 3]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as samples:
        subprocess.run([sys.argv[1], "--test-case=samples of every written format"], check=True,
                       env={**os.environ, "FERRODROP_SAMPLES": samples})
        check(Path(samples))
