"""The arrays of a result as a dataset of xarray."""

from __future__ import annotations

from typing import Any

from ._errors import imported
from ._figures import FIGURES, Figures, has_bounds
from ._solution import Solution


def dataset(solution: Solution | None, figures: Figures) -> Any:
    """The signals and transfer functions of any `solution`, and the `figures` with their errors."""
    variables: dict[str, Any] = {"probe": ("probe", list(figures.probe_names))}
    if solution is not None:
        variables |= _of_solution(solution)

    units = {figure.key: figure.unit for figure in FIGURES.values() if figure.unit}
    for name, array in figures.arrays.items():
        if array.values.size == 0:
            continue
        attributes = {"units": units[name]} if name in units else {}
        variables[name] = (array.axes, array.values, attributes)
        if has_bounds(array):
            variables[f"{name}_error"] = (array.axes, array.errors, attributes)

    return imported("xarray", "to_xarray").Dataset(variables)


def of_sweep(total: Any, sources: list[Any], names: list[str]) -> Any:
    """The datasets of the `sources` along an axis of their `names`, and their `total` beside them.

    The sources may differ in their times and their modes, so only what goes by frequency is kept.
    """
    xarray = imported("xarray", "to_xarray")
    by_frequency = [source.drop_dims(["time", "mode"], errors="ignore") for source in sources]
    each = xarray.concat(by_frequency, "source", join="outer", data_vars="all")

    total = total.rename({name: f"sum_{name}" for name in total.data_vars if name in each})
    return xarray.merge([each.assign_coords(source=names), total], join="outer", compat="equals")


def _of_solution(solution: Solution) -> dict[str, Any]:
    variables: dict[str, Any] = {
        "time": ("time", solution.times),
        "scattered": (("probe", "time"), solution.scattered),
        "total": (("probe", "time"), solution.total),
        "far_field": (("direction", "time"), solution.far_field),
        "frequency": ("frequency", solution.frequencies),
        "transfer": (("probe", "frequency"), solution.transfer),
        "far_transfer": (("direction", "frequency"), solution.far_transfer),
    }
    if solution.errors is not None:
        variables["errors"] = ("frequency", solution.errors)
    return variables
