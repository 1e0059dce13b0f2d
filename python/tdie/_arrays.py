"""Meshes and signals that are arrays or functions, as the text of the files that a scene can name."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SceneError

Reals = NDArray[np.float64]

#: A function is sampled until the upper three quarters of its spectrum hold less than this fraction of its peak.
NEGLIGIBLE = 1e-10
LEAST_SAMPLES = 2**12
MOST_SAMPLES = 2**18


def reals(values: object, what: str) -> Reals:
    try:
        array = np.asarray(values)
    except ValueError as cause:
        raise SceneError(f"{what} must be an array with rows of one length") from cause
    if array.dtype.kind not in "fiu" or not np.isfinite(array).all():
        raise SceneError(f"{what} must be real and finite numbers")
    return array.astype(np.float64)


def mesh_text(vertices: object, faces: object, parts: object) -> str:
    """A Wavefront OBJ file. `parts` maps names to the indices of their faces, or to masks."""
    points, corners = reals(vertices, "`vertices`"), reals(faces, "`faces`")
    if points.ndim != 2 or points.shape[1] != 3:
        raise SceneError(f"`vertices` has the shape {points.shape}: give a row of x, y, z for each")
    if corners.ndim != 2 or corners.shape[1] < 3:
        raise SceneError(f"`faces` has the shape {corners.shape}: give a row of three or more corners for each")
    if not np.isin(corners, np.arange(len(points))).all():
        raise SceneError(f"`faces` must be indices of the {len(points)} vertices, counted from 0")
    if not isinstance(parts, Mapping):
        raise SceneError("`parts` must be a dict from each name to its faces")
    groups = [""] * len(corners)
    for name, members in parts.items():
        if not isinstance(name, str) or not name.isprintable() or name.split() != [name] or set(name) & set("#\\"):
            raise SceneError(f"the part {name!r} needs a name of one word")
        try:
            chosen = np.arange(len(corners))[np.asarray(members)]
        except (IndexError, ValueError) as cause:
            raise SceneError(f"the part {name!r} must be indices of faces, or a mask of them") from cause
        for face in np.unique(chosen):
            groups[face] += f" {name}"
    lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in points.tolist()]
    current = ""
    for group, face in zip(groups, (corners.astype(np.int64) + 1).tolist(), strict=True):
        if group != current:
            lines.append(f"g{group}")
            current = group
        lines.append("f " + " ".join(map(str, face)))
    return "\n".join(lines) + "\n"


def samples_text(times: Reals, values: Reals) -> str:
    if values.ndim != 1 or times.shape != values.shape:
        raise SceneError(f"a signal has the shape {values.shape}, for {times.size} times: give one value for each")
    return "time,value\n" + "".join(f"{t!r},{v!r}\n" for t, v in zip(times.tolist(), values.tolist(), strict=True))


def sampled(function: Callable[[Any], object], duration: float) -> tuple[Reals, Reals]:
    """The times from 0 to `duration`, and the values of `function`, close enough to interpolate."""
    count = LEAST_SAMPLES
    while True:
        times = np.linspace(0.0, duration, count)
        values = _values(function, times)
        # The window hides the cut at either end, which no sampling would resolve.
        spectrum = np.abs(np.fft.rfft(values * np.hanning(count) ** 4))
        if count >= MOST_SAMPLES or spectrum[count // 8 :].max() <= NEGLIGIBLE * spectrum.max():
            return times, values
        count *= 4


def _values(function: Callable[[Any], object], times: Reals) -> Reals:
    try:
        values = function(times)
    except (TypeError, ValueError):
        # It is written for one number at a time.
        values = None
    if np.shape(np.asarray(values)) != times.shape:
        values = [function(time) for time in times.tolist()]
    return reals(values, "the values of a signal's function")
