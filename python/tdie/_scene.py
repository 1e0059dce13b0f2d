"""From a dict to a scene file, with its arrays and functions as files beside it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _toml
from ._arrays import reals
from ._errors import SceneError
from ._mesh_objects import facets_of, is_mesh_object
from ._meshes import Facets, from_arrays
from ._signals import as_table, take_samples

Table = dict[str, Any]

#: The keys whose values are the paths of files.
PATH_KEYS = ("file", "probe_file")


def write_scene(scene: Mapping[str, Any], folder: Path) -> Path:
    """Writes `scene` into a new `folder`, and returns the path of its file.

    Paths in the scene count from the current folder.
    """
    folder.mkdir()
    tables = _normalised(scene)
    _move_meshes_to_files(tables, folder)
    _move_signals_to_files(tables, folder)
    _move_patterns_to_files(tables, folder)

    path = folder / "scene.toml"
    path.write_text(_toml.document(tables), encoding="utf-8")
    return path


def _normalised(value: Any, key: object = None) -> Any:
    """A copy of the `value` of a `key`, in plain dicts and lists that may be changed.

    Its paths are absolute, and its keys that are None are left out.
    """
    if key in PATH_KEYS and isinstance(value, str | os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, Mapping):
        return {name: _normalised(item, name) for name, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [_normalised(item) for item in value]
    return value


def _tables_of(scene: Table, key: str) -> list[Table]:
    """The one or many tables under `key`. Whatever is no table is left for the reader to refuse."""
    value = scene.get(key)
    items = value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, dict)]


def _move_meshes_to_files(scene: Table, folder: Path) -> None:
    given = scene.get("obstacle")
    items = given if isinstance(given, list) else [given]
    if any(is_mesh_object(item) for item in items):
        scene["obstacle"] = [{"mesh": item} if is_mesh_object(item) else item for item in items]

    for index, obstacle in enumerate(_tables_of(scene, "obstacle")):
        facets = _take_facets(obstacle, index)
        if facets is None:
            continue

        suffix, text = facets.as_file()
        name = f"mesh_{index}{suffix}"
        (folder / name).write_text(text, encoding="utf-8")
        obstacle.setdefault("shape", "mesh")
        obstacle["file"] = name


def _take_facets(obstacle: Table, index: int) -> Facets | None:
    """Removes the mesh from the obstacle with this `index`, if it has one as arrays or an object."""
    keys = {"mesh", "vertices", "faces", "file"} & set(obstacle)
    if keys == {"mesh"}:
        return facets_of(obstacle.pop("mesh"))
    if keys == {"vertices", "faces"}:
        arrays = obstacle.pop("vertices"), obstacle.pop("faces"), obstacle.pop("parts", {})
        return from_arrays(*arrays)
    if keys <= {"file"}:
        return None

    if "mesh" in keys:
        raise SceneError(f"obstacle {index} has a `mesh`, and so no `file`, `vertices` or `faces`")
    raise SceneError(f"obstacle {index} needs both `vertices` and `faces`, and then no `file`")


def _move_signals_to_files(scene: Table, folder: Path) -> None:
    time = scene.get("time")
    end = time.get("end") if isinstance(time, dict) else None

    # The solver knows that two sources share a signal only if they name the same file.
    names_by_text: dict[str, str] = {}
    for source in _tables_of(scene, "source"):
        signal = as_table(source.get("signal"))
        if not isinstance(signal, dict):
            continue
        text = take_samples(signal, end)
        if text is None:
            continue

        name = names_by_text.setdefault(text, f"signal_{len(names_by_text)}.csv")
        (folder / name).write_text(text, encoding="utf-8")
        signal.setdefault("kind", "samples")
        signal["file"] = name
        source["signal"] = signal


def _move_patterns_to_files(scene: Table, folder: Path) -> None:
    for index, source in enumerate(_tables_of(scene, "source")):
        pattern = source.get("pattern")
        if not isinstance(pattern, dict) or not {"points", "values"} & set(pattern):
            continue
        if not {"points", "values"} <= set(pattern) or "file" in pattern:
            raise SceneError("a pattern needs both `points` and `values`, and then no `file`")

        points = reals(pattern.pop("points"), "a pattern's `points`")
        values = reals(pattern.pop("values"), "a pattern's `values`")
        if points.shape[1:] != (3,) or values.shape not in (points.shape[:1], points.shape):
            raise SceneError(
                f"a pattern has points of the shape {points.shape} and values of {values.shape}: "
                "give rows of x, y and z, and a number or a vector for each"
            )

        header = "x,y,z,value" if values.ndim == 1 else "x,y,z,vx,vy,vz"
        pattern["file"] = f"pattern_{index}.csv"
        rows = np.column_stack([points, values])
        np.savetxt(folder / pattern["file"], rows, delimiter=",", header=header, comments="")
