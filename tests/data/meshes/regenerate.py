#!/usr/bin/python3
"""Has Gmsh and meshio write a 1 x 2 x 3 box into this folder, in each format that they offer."""

import subprocess
import tempfile
from pathlib import Path

import meshio  # type: ignore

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


def main() -> None:
    for version in ("22", "41"):
        form = f"-format msh{version}"
        gmsh(f"gmsh_{version}.msh", f"-3 {form}", "Mesh.FirstNodeTag = 101;")
        gmsh(f"gmsh_{version}_binary.msh", f"-3 -bin {form}")
        gmsh(f"gmsh_{version}_groups.msh", f"-2 {form}", GROUPS)
        gmsh(f"gmsh_{version}_curved.msh", f"-2 -order 2 -save_parametric {form}", QUADS)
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


if __name__ == "__main__":
    main()
