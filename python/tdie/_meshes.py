"""A mesh that is held in memory, as the text of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ._arrays import as_array, reals
from ._errors import SceneError

#: Gmsh's number for each kind of facet that it can hold, by the name that meshio gives it.
GMSH_TYPES = {
    "triangle": 2,
    "quad": 3,
    "triangle6": 9,
    "quad9": 10,
    "quad8": 16,
    "triangle10": 21,
    "triangle15": 23,
    "triangle21": 25,
    "quad16": 36,
    "quad25": 37,
    "quad36": 38,
}

#: The kinds of facet whose nodes are just their corners.
FLAT_KINDS = ("triangle", "quad", "polygon")


@dataclass
class Facet:
    """One facet: its kind, the indices of its nodes, and the names of its parts."""

    kind: str
    nodes: list[int]
    names: list[str]


@dataclass
class Facets:
    """The vertices and the facets of a mesh."""

    points: list[list[float]] = field(default_factory=list)
    facets: list[Facet] = field(default_factory=list)

    def as_file(self) -> tuple[str, str]:
        """The suffix and the text of a file: Wavefront OBJ, or Gmsh's if any facet is curved."""
        if all(facet.kind in FLAT_KINDS for facet in self.facets):
            return ".obj", "\n".join(self._obj_lines()) + "\n"
        return ".msh", "\n".join(self._gmsh_lines()) + "\n"

    def _obj_lines(self) -> list[str]:
        lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in self.points]

        # The format counts vertices from 1. A line `g` names the parts of all faces that follow it.
        current_names: list[str] = []
        for facet in self.facets:
            if facet.names != current_names:
                words = (name if _is_one_word(name) else f'"{name}"' for name in facet.names)
                lines.append(" ".join(["g", *words]))
                current_names = facet.names
            lines.append(" ".join(["f", *(str(node + 1) for node in facet.nodes)]))
        return lines

    def _gmsh_lines(self) -> list[str]:
        all_names = dict.fromkeys(name for facet in self.facets for name in facet.names)
        tags = {name: tag for tag, name in enumerate(all_names, 1)}

        # Version 2.2 lists a facet once for each of its groups.
        elements: list[str] = []
        for facet in self.facets:
            if facet.kind not in GMSH_TYPES:
                raise SceneError("a mesh with curved cells cannot have polygons: triangulate them")
            nodes = " ".join(str(node + 1) for node in facet.nodes)
            for tag in [tags[name] for name in facet.names] or [0]:
                elements.append(f"{len(elements) + 1} {GMSH_TYPES[facet.kind]} 2 {tag} 1 {nodes}")

        sections = {
            "PhysicalNames": [f'2 {tag} "{name}"' for name, tag in tags.items()],
            "Nodes": [f"{k} {x!r} {y!r} {z!r}" for k, (x, y, z) in enumerate(self.points, 1)],
            "Elements": elements,
        }
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
        for title, rows in sections.items():
            lines += [f"${title}", str(len(rows)), *rows, f"$End{title}"]
        return lines


def from_arrays(vertices: object, faces: object, parts: object) -> Facets:
    """The facets in two arrays. `parts` maps names to the indices of their faces, or to masks."""
    points = reals(vertices, "`vertices`")
    corners = reals(faces, "`faces`")
    if points.ndim != 2 or points.shape[1] != 3:
        raise SceneError(f"`vertices` has the shape {points.shape}: give a row of x, y, z for each")
    if corners.ndim != 2 or corners.shape[1] < 3:
        raise SceneError(
            f"`faces` has the shape {corners.shape}: give a row of three or more corners for each"
        )
    if not np.isin(corners, np.arange(len(points))).all():
        raise SceneError(f"`faces` must be indices of the {len(points)} vertices, counted from 0")

    rows = zip(corners.astype(np.int64).tolist(), _names_by_face(parts, len(corners)), strict=True)
    return Facets(points.tolist(), [Facet("polygon", nodes, names) for nodes, names in rows])


def _names_by_face(parts: object, face_count: int) -> list[list[str]]:
    """For each face, the names of the `parts` that it belongs to."""
    if not isinstance(parts, Mapping):
        raise SceneError("`parts` must be a dict from each name to its faces")

    names_by_face: list[list[str]] = [[] for _ in range(face_count)]
    for name, members in parts.items():
        if not _is_one_word(name):
            raise SceneError(f"the part {name!r} needs a name of one word")
        selection = as_array(members, f"the part {name!r}")
        try:
            faces = np.arange(face_count)[selection]
        except IndexError as cause:
            message = f"the part {name!r} must be indices of faces, or a mask of them"
            raise SceneError(message) from cause

        for face in np.unique(faces):
            names_by_face[face].append(name)
    return names_by_face


def _is_one_word(name: object) -> bool:
    """Whether the format can hold `name`. There, `#` starts a comment and `\\` joins lines."""
    if not isinstance(name, str):
        return False
    return name.isprintable() and name.split() == [name] and not set(name) & set("#\\")
