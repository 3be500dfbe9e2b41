"""Other programs' readers and writers, for the tests to compare Supple's with.

peers.py read FILE...   prints what each reader finds, as lines of "reader file array: numbers"
peers.py write          writes one mesh in every encoding, and prints the files' names
"""
import itertools
import sys
from pathlib import Path
from typing import Any, Iterator
from xml.etree import ElementTree

import meshio
import numpy as np
import plyfile
from vtkmodules import vtkIOGeometry, vtkIOLegacy, vtkIOPLY, vtkIOXML
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkFiltersCore import vtkAppendFilter

Arrays = Iterator[tuple[str, Any]]


def read_meshio(path: Path) -> Arrays:
    mesh = meshio.read(path)
    yield "points", mesh.points
    yield from ((block.type, block.data) for block in mesh.cells)
    yield from mesh.point_data.items()
    yield from mesh.cell_data.items()


def load_vtk(path: Path) -> Any:
    reader = {".vtu": vtkIOXML.vtkXMLUnstructuredGridReader, ".ply": vtkIOPLY.vtkPLYReader,
              ".obj": vtkIOGeometry.vtkOBJReader}[path.suffix]()
    reader.SetFileName(str(path))
    grid = vtkAppendFilter()
    grid.SetInputConnection(reader.GetOutputPort())
    grid.Update()
    return grid.GetOutput()


def read_vtk(path: Path) -> Arrays:
    grid = load_vtk(path)
    yield "points", vtk_to_numpy(grid.GetPoints().GetData())
    if grid.GetNumberOfCells():
        name = {1: "vertex", 5: "triangle", 10: "tetra"}[grid.GetCellType(0)]
        yield name, vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    for data in grid.GetPointData(), grid.GetCellData():
        for k in range(data.GetNumberOfArrays()):
            yield data.GetArrayName(k), vtk_to_numpy(data.GetArray(k))


def read_plyfile(path: Path) -> Arrays:
    for element in plyfile.PlyData.read(path):
        for field in element.properties:
            yield field.name, np.stack(element[field.name])


def read_series(path: Path) -> Arrays:
    """The reader of .pvd is ParaView's own, so VTK is given each file that the series names."""
    entries = ElementTree.parse(path).findall("Collection/DataSet")
    yield "times", [float(entry.attrib["timestep"]) for entry in entries]
    yield "first", [load_vtk(path.parent / entry.attrib["file"]).GetPoint(0) for entry in entries]


def read(path: Path) -> None:
    readers = {".pvd": [read_series], ".ply": [read_meshio, read_vtk, read_plyfile]}
    for reader in readers.get(path.suffix, [read_meshio, read_vtk]):
        for name, values in reader(path):
            numbers = " ".join(repr(float(value)) for value in np.ravel(values))
            print(f"{reader.__name__.removeprefix('read_')} {path} {name}: {numbers}")


def write_meshio() -> None:
    """Two tetrahedra, tagged 3 and 7, of volumes 1/6 and 1/3."""
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], dtype=float)
    cells = np.array([[0, 1, 2, 3], [1, 2, 3, 4]])
    tags = np.array([3, 7])
    mixed = meshio.Mesh(
        points, [("triangle", cells[:1, :3]), ("tetra", cells)], {"speed": points},
        {"heat": [[0.5], [1.5, 2.5]], "gmsh:geometrical": [[1], [1, 2]],
         "gmsh:physical": [[9], tags]})
    blocks = meshio.Mesh(
        points, [("tetra", cells[:1]), ("tetra", cells[1:])],
        {"gmsh:dim_tags": np.array([[3, 1]] * 4 + [[3, 2]])},
        {"gmsh:geometrical": [[1], [2]], "gmsh:physical": [tags[:1], tags[1:]]})
    plain = meshio.Mesh(points, [("tetra", cells)], cell_data={"tetgen:ref": [tags]})
    meshio.write("meshio.mesh", plain)
    meshio.write("meshio.node", plain)
    for binary in False, True:
        meshio.gmsh.write(f"meshio-22-{binary}.msh", mixed, "2.2", binary)
        meshio.gmsh.write(f"meshio-41-{binary}.msh", blocks, "4.1", binary)
        for version in "4.2", "5.1":
            meshio.vtk.write(f"meshio-{version}-{binary}.vtk", mixed, version, binary=binary)
    meshio.vtu.write("meshio-text.vtu", mixed, binary=False)
    for compression, header in itertools.product([None, "zlib"], ["UInt32", "UInt64"]):
        meshio.vtu.write(f"meshio-{compression}-{header}.vtu", mixed, True, compression, header)


def write_vtk() -> None:
    """The same mesh, with the strings and metadata that ParaView adds."""
    grid = load_vtk(Path("meshio-text.vtu"))
    grid.GetPoints().GetData().GetRange(-1)
    grid.GetPointData().SetActiveVectors("speed")
    grid.GetCellData().SetActiveScalars("heat")
    words = vtkStringArray()
    words.SetName("title")
    words.InsertNextValue("a title of over sixty-three letters " * 2)
    grid.GetFieldData().AddArray(words)
    for binary, version in itertools.product([False, True], [42, 51]):
        legacy = vtkIOLegacy.vtkUnstructuredGridWriter()
        legacy.SetFileType(1 + binary)
        legacy.SetFileVersion(version)
        legacy.SetFileName(f"vtk-{version}-{binary}.vtk")
        legacy.SetInputData(grid)
        legacy.Write()
    for mode, zlib, wide in itertools.product(["inline", "base64", "raw"], [0, 1], [0, 1]):
        writer = vtkIOXML.vtkXMLUnstructuredGridWriter()
        writer.SetDataMode(1 if mode == "inline" else 2)
        writer.SetEncodeAppendedData(mode == "base64")
        writer.SetCompressorType(zlib)
        writer.SetBlockSize(64)
        writer.SetHeaderType(64 if wide else 32)
        writer.SetByteOrder(wide ^ zlib)
        writer.SetFileName(f"vtk-{mode}-{zlib}-{wide}.vtu")
        writer.SetInputData(grid)
        writer.Write()


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write_meshio()
        write_vtk()
        print(*sorted(Path().glob("meshio*")), *sorted(Path().glob("vtk-*")), sep="\n")
    else:
        for argument in sys.argv[2:]:
            read(Path(argument))
