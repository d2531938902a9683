#!/usr/bin/python3
"""Has Gmsh, meshio and VTK write a 1 x 2 x 3 box into this folder, in each of their formats."""

import subprocess
import tempfile
from pathlib import Path

import meshio  # type: ignore
import vtk  # type: ignore

HERE = Path(__file__).parent
BOX = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 2, 3};
Transfinite Curve{:} = 2;
"""
QUADS = "Transfinite Surface{:}; Recombine Surface{:};"
GROUPS = 'Physical Surface("all") = {1:6}; Physical Surface("lid") = {6};'


def gmsh(name: str, options: str, script: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        geometry = Path(folder) / "box.geo"
        geometry.write_text(BOX + script + "\n")
        command = ["gmsh", str(geometry), "-v", "1", "-o", str(HERE / name), *options.split()]
        subprocess.run(command, check=True)


def with_vtk(writer: vtk.vtkWriter, data: vtk.vtkDataSet, name: str, **settings: int) -> None:
    writer.SetInputData(data)
    writer.SetFileName(str(HERE / name))
    for setting, value in settings.items():
        getattr(writer, "Set" + setting)(value)
    writer.Write()


def through(algorithm: vtk.vtkAlgorithm, data: vtk.vtkDataSet) -> vtk.vtkDataSet:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def vtk_files() -> None:
    """A name with "zlib" marks a compressed file."""
    cube = vtk.vtkCubeSource()
    cube.SetBounds(0, 1, 0, 2, 0, 3)
    cube.Update()
    quads = cube.GetOutput()
    strips = through(vtk.vtkStripper(), through(vtk.vtkTriangleFilter(), quads))
    image = vtk.vtkImageData()
    image.SetDimensions(2, 3, 4)
    voxels = through(vtk.vtkAppendFilter(), image)
    xml_surface, xml_grid = vtk.vtkXMLPolyDataWriter, vtk.vtkXMLUnstructuredGridWriter
    with_vtk(xml_surface(), quads, "vtk_zlib.vtp")
    with_vtk(xml_surface(), strips, "vtk_text.vtp", DataMode=0, CompressorType=0)
    with_vtk(xml_surface(), quads, "vtk_raw_zlib.vtp", EncodeAppendedData=0, HeaderType=64)
    with_vtk(xml_grid(), voxels, "vtk_blocks_zlib.vtu", BlockSize=64)
    with_vtk(xml_grid(), voxels, "vtk_base64.vtu", DataMode=1, CompressorType=0, ByteOrder=0)
    with_vtk(xml_grid(), voxels, "vtk_raw.vtu", EncodeAppendedData=0, CompressorType=0)
    with_vtk(vtk.vtkPolyDataWriter(), quads, "vtk_51.vtk")
    with_vtk(vtk.vtkPolyDataWriter(), strips, "vtk_42_binary.vtk", FileVersion=42, FileType=2)
    with_vtk(vtk.vtkUnstructuredGridWriter(), voxels, "vtk_51_binary.vtk", FileType=2)


def main() -> None:
    for version in ("22", "41"):
        form = f"-format msh{version}"
        gmsh(f"gmsh_{version}.msh", f"-3 {form}", "Mesh.FirstNodeTag = 101;")
        gmsh(f"gmsh_{version}_binary.msh", f"-3 -bin {form}")
        gmsh(f"gmsh_{version}_groups.msh", f"-2 {form}", GROUPS)
        gmsh(f"gmsh_{version}_curved.msh", f"-2 -order 2 -save_parametric {form}", QUADS)
        gmsh(f"gmsh_{version}_volume.msh", f"-3 {form}", 'Physical Volume("drop") = {1};')
        gmsh(f"gmsh_{version}_parts.msh", f"-3 -part 2 {form}")
    gmsh("gmsh.vtk", "-3")
    gmsh("gmsh.stl", "-2")
    gmsh("gmsh_binary.stl", "-2 -bin")

    source = meshio.read(HERE / "gmsh_41.msh", "gmsh")
    box = meshio.Mesh(source.points, [("triangle", source.cells_dict["triangle"].astype("i4"))])
    box.write(HERE / "meshio.obj")
    box.write(HERE / "meshio.off")
    for suffix, binary in (("", False), ("_binary", True)):
        box.write(HERE / f"meshio{suffix}.stl", binary=binary)
        box.write(HERE / f"meshio_22{suffix}.msh", "gmsh22", binary=binary)
        box.write(HERE / f"meshio_41{suffix}.msh", "gmsh", binary=binary)
    box.point_data["height"] = box.points[:, 2]
    box.write(HERE / "meshio.ply", binary=False)
    box.write(HERE / "meshio_binary.ply", binary=True)
    box.write(HERE / "meshio.vtu", binary=False)
    box.write(HERE / "meshio_zlib.vtu")
    box.write(HERE / "meshio.vtk")
    vtk_files()


if __name__ == "__main__":
    main()
