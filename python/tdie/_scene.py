"""From a dict to a scene file, with its arrays and functions as files beside it."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import mesh_text, reals, sampled, samples_text
from ._errors import SceneError

Table = dict[str, Any]


def write_scene(scene: Mapping[str, Any], folder: Path) -> Path:
    """Writes `scene` into `folder`, and returns its file. Paths in it count from the current folder."""
    folder.mkdir()
    tables = _with_absolute_paths(scene)
    time = tables.get("time")
    end = time.get("end") if isinstance(time, dict) else None
    for index, obstacle in enumerate(_tables(tables.get("obstacle"))):
        if "vertices" in obstacle or "faces" in obstacle:
            if "file" in obstacle or not {"vertices", "faces"} <= obstacle.keys():
                raise SceneError(f"obstacle {index} needs both `vertices` and `faces`, and then no `file`")
            text = mesh_text(obstacle.pop("vertices"), obstacle.pop("faces"), obstacle.pop("parts", {}))
            obstacle.setdefault("shape", "mesh")
            obstacle["file"] = _write(folder, f"mesh_{index}.obj", text)
    # The solver knows that two sources share a signal only if they name the same file.
    files: dict[str, str] = {}
    for source in _tables(tables.get("source")):
        signal = source.get("signal")
        if callable(signal):
            signal = source["signal"] = {"function": signal}
        if isinstance(signal, np.ndarray | list):
            pairs = reals(signal, "a signal")
            if pairs.ndim != 2 or pairs.shape[1] != 2:
                raise SceneError(
                    'an array needs its times: give {"values": array, "rate": samples a second}, or rows of time and value'
                )
            signal = source["signal"] = {"times": pairs[:, 0], "values": pairs[:, 1]}
        if isinstance(signal, dict) and ("values" in signal or "function" in signal):
            text = _take_samples(signal, end)
            signal.setdefault("kind", "samples")
            signal["file"] = _write(folder, files.setdefault(text, f"signal_{len(files)}.csv"), text)
    lines = [f"{_toml(str(key), key)} = {_toml(value, key)}\n" for key, value in tables.items()]
    return folder / _write(folder, "scene.toml", "".join(lines))


def _write(folder: Path, name: str, text: str) -> str:
    (folder / name).write_text(text, encoding="utf-8")
    return name


def _tables(value: object) -> list[Table]:
    return [table for table in (value if isinstance(value, list) else [value]) if isinstance(table, dict)]


def _with_absolute_paths(value: Any) -> Any:
    """A copy of the tables and lists, without the keys that are None."""
    if isinstance(value, Mapping):
        return {
            key: os.path.abspath(item)
            if key in ("file", "probe_file") and isinstance(item, str | os.PathLike)
            else _with_absolute_paths(item)
            for key, item in value.items()
            if item is not None
        }
    if isinstance(value, list | tuple | range):
        return [_with_absolute_paths(item) for item in value]
    return value


def _positive(value: object, what: str) -> float:
    number = reals(value, what)
    if number.ndim != 0 or number <= 0:
        raise SceneError(f"{what} must be a positive number")
    return float(number)


def _take_samples(signal: Table, end: object) -> str:
    """The table of a signal's array or function, whose keys it removes."""
    if "function" in signal:
        if not callable(signal["function"]):
            raise SceneError("a signal's `function` must take a time, and return a number")
        if "duration" not in signal and end is None:
            raise SceneError('a function needs `end` in `time`, or give {"function": f, "duration": seconds}')
        # A plane wave or a far field may need the signal from beyond the end.
        duration = signal.pop("duration") if "duration" in signal else 2 * _positive(end, "`end`")
        return samples_text(*sampled(signal.pop("function"), _positive(duration, "`duration`")))
    values = reals(signal.pop("values"), "a signal's `values`")
    if ("times" in signal) == ("rate" in signal):
        raise SceneError("a signal's `values` need either `times` or `rate`")
    if "times" in signal:
        return samples_text(reals(signal.pop("times"), "a signal's `times`"), values)
    return samples_text(np.arange(values.size) / _positive(signal.pop("rate"), "`rate`"), values)


def _toml(value: object, key: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_toml(str(name), name)} = {_toml(item, name)}" for name, item in value.items()) + " }"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return "[" + ", ".join(_toml(item, key) for item in value) + "]"
    raise SceneError(f"`{key}` cannot be a {type(value).__name__}: give numbers, text, lists, arrays or dicts")
