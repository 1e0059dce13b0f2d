"""The meshes of `trimesh` and `meshio`, with their groups as parts. Neither is imported."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._errors import SceneError
from ._meshes import FLAT_KINDS, GMSH_TYPES, Facet, Facets

#: The kinds of cell that are no surface, without the number of nodes that may end their names.
OTHER_KINDS = ("vertex", "line", "tetra", "hexahedron", "wedge", "pyramid", "polyhedron")


def is_mesh_object(value: object) -> bool:
    """Whether `value` is of a class from either library."""
    return any(kind.__module__.split(".")[0] in ("trimesh", "meshio") for kind in type(value).mro())


def facets_of(mesh: Any) -> Facets:
    """The facets of a `trimesh.Trimesh`, a `trimesh.Scene` or a `meshio.Mesh`."""
    facets = Facets()
    if hasattr(mesh, "cell_sets"):
        _add_cells(mesh, facets)
    elif hasattr(mesh, "graph") and hasattr(mesh, "geometry"):
        for node in mesh.graph.nodes_geometry:
            transform, name = mesh.graph[node]
            if hasattr(mesh.geometry[name], "faces"):
                _add_triangles(mesh.geometry[name], transform, [node, name], facets)
    elif hasattr(mesh, "faces"):
        _add_triangles(mesh, np.eye(4), [], facets)
    else:
        raise SceneError(f"a {type(mesh).__name__} is no mesh: give one of trimesh or meshio")

    if not facets.facets:
        raise SceneError("the mesh has no surface cells: mesh its surface too")
    return facets


def _add_triangles(mesh: Any, transform: Any, names: list[object], facets: Facets) -> None:
    """Adds a `Trimesh` in its place. Its material names a part too."""
    material = getattr(getattr(mesh.visual, "material", None), "name", None)
    own_names = _part_names([*names, material])

    first = len(facets.points)
    facets.points += (np.asarray(mesh.vertices) @ transform[:3, :3].T + transform[:3, 3]).tolist()
    for nodes in (np.asarray(mesh.faces) + first).tolist():
        facets.facets.append(Facet("triangle", nodes, own_names))


def _add_cells(mesh: Any, facets: Facets) -> None:
    """Adds the surface cells of a `meshio.Mesh`."""
    points = np.asarray(mesh.points, dtype=float)
    facets.points += np.pad(points, ((0, 0), (0, 3 - points.shape[1]))).tolist()

    for index, block in enumerate(mesh.cells):
        if block.type.rstrip("0123456789") in OTHER_KINDS:
            continue
        if block.type not in FLAT_KINDS and block.type not in GMSH_TYPES:
            raise SceneError(f"the cells `{block.type}` are not read: give the mesh as a .msh file")

        for nodes, names in zip(block.data.tolist(), _names_in_block(mesh, index), strict=True):
            facets.facets.append(Facet(block.type, nodes, _part_names(names)))


def _names_in_block(mesh: Any, block: int) -> list[list[object]]:
    """For each cell of one block, the sets and the physical surfaces of Gmsh that it lies in."""
    names: list[list[object]] = [[] for _ in range(len(mesh.cells[block]))]

    # meshio keeps some of Gmsh's own records among the sets.
    for name, members in mesh.cell_sets.items():
        if not name.startswith("gmsh:") and members[block] is not None:
            for cell in members[block]:
                names[cell].append(name)

    if "gmsh:physical" in mesh.cell_data:
        surfaces = {int(tag): name for name, (tag, dim) in mesh.field_data.items() if dim == 2}
        for own, tag in zip(names, mesh.cell_data["gmsh:physical"][block].tolist(), strict=True):
            own.append(surfaces.get(tag, tag or None))
    return names


def _part_names(names: Iterable[object]) -> list[str]:
    """The different `names` that are given. Any character that a file cannot hold becomes `_`."""
    texts = (str(name).strip() for name in names if name is not None)
    safe = ("".join(c if c.isprintable() and c not in '"#\\' else "_" for c in own) for own in texts)
    return [name for name in dict.fromkeys(safe) if name]
