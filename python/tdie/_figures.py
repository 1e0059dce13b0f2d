"""The levels, power, impedances, polars and modes of a result, as arrays with named axes."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from . import _native
from ._arrays import Reals, from_bytes


@dataclass(frozen=True)
class Array:
    """Numbers along some named `axes`, each with a bound on its error or else with NaN."""

    axes: tuple[str, ...]
    values: Reals
    errors: Reals


@dataclass(frozen=True)
class Figures:
    """The arrays of one solution or of a sweep's sum. An axis is an array of its own name."""

    arrays: dict[str, Array] = field(default_factory=dict)
    probe_names: tuple[str, ...] = ()
    name: str | None = None


def unpacked(figures: _native.Figures) -> Figures:
    lengths = {array.name: len(from_bytes(array.values)) for array in figures.arrays}

    def shaped(array: _native.Array) -> Array:
        # The probes and the modes have no array for their axis, and take what length is left.
        shape = [lengths.get(axis, -1) for axis in array.axes]
        values, errors = (from_bytes(data).reshape(shape) for data in (array.values, array.errors))
        return Array(tuple(array.axes), values, errors)

    arrays = {array.name: shaped(array) for array in figures.arrays}
    return Figures(arrays, tuple(figures.probe_names), figures.name)


class Figure:
    """An attribute that gives one of the arrays, or says what the scene needs for it."""

    def __init__(self, unit: str, need: str, key: str | None = None) -> None:
        self.unit = unit
        self.need = need
        self.key = key or ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.key = self.key or name

    def __get__(self, holder: HasFigures | None, owner: type) -> Reals:
        if holder is None:
            raise AttributeError(f"`{self.name}` belongs to a result, and not to its class")
        return self.array(holder._figures).values

    def array(self, figures: Figures) -> Array:
        if self.key not in figures.arrays:
            raise AttributeError(f"the result has no `{self.name}`, which needs {self.need}")
        return figures.arrays[self.key]


_LEVELS = "SI units, `frequencies`, a probe, and sources that can add"
_WAVE = ", and a source that is no wall"
_BANDS = "`bands` in `output`"
_RADIATION = "`radiation` in `output`"
_POLARS = "`polars` in `output`"
_MUTUAL = "`radiation` and `each_source` in `output`, and walls that move"
_ONE_SOLUTION = "one solution: take it from one of `result.sources`"


class HasFigures:
    """The attributes of a result that are figures. The manual gives the axes of each."""

    # The pickles of releases before 0.1.9 have none.
    _figures = Figures()

    spl = Figure("dB", _LEVELS)
    insertion_loss = Figure("dB", _LEVELS + _WAVE)

    band_frequencies = Figure("Hz", _BANDS, "band")
    band_spl = Figure("dB", _BANDS)
    band_insertion_loss = Figure("dB", _BANDS + _WAVE)

    power = Figure("W", _RADIATION)
    power_level = Figure("dB re 1 pW", _RADIATION)
    directivity_index = Figure("dB", _RADIATION)
    resistance = Figure("ρc", _RADIATION)
    reactance = Figure("ρc", _RADIATION)
    mutual_resistance = Figure("ρc", _MUTUAL)
    mutual_reactance = Figure("ρc", _MUTUAL)

    horizontal_angles = Figure("degrees", _POLARS, "horizontal_angle")
    horizontal = Figure("dB", _POLARS)
    horizontal_phase = Figure("rad", _POLARS)
    vertical_angles = Figure("degrees", _POLARS, "vertical_angle")
    vertical = Figure("dB", _POLARS)
    vertical_phase = Figure("rad", _POLARS)

    on_axis = Figure("dB", _POLARS)
    listening_window = Figure("dB", _POLARS)
    early_reflections = Figure("dB", _POLARS)
    sound_power = Figure("dB", _POLARS)
    early_reflections_index = Figure("dB", _POLARS)
    sound_power_index = Figure("dB", _POLARS)
    in_room = Figure("dB", _POLARS)

    mode_frequencies = Figure("", _ONE_SOLUTION)
    decay_times = Figure("", _ONE_SOLUTION)

    @property
    def name(self) -> str | None:
        """The name of the source, if this is the result of one source of a sweep."""
        return self._figures.name

    @property
    def probe_names(self) -> tuple[str, ...]:
        """The label that a table gave each probe, or else "probe 0", "probe 1", …"""
        return self._figures.probe_names

    def error_of(self, name: str) -> Reals:
        """A bound on the error of each value of the figure with this `name`, such as "spl".

        It is in the figure's own unit, and is NaN without a tolerance.
        """
        if name not in FIGURES:
            raise ValueError(f"there is no figure {name!r}: use one of {', '.join(FIGURES)}")
        return FIGURES[name].array(self._figures).errors


#: Each figure, by the name of its attribute.
FIGURES = {name: own for name, own in vars(HasFigures).items() if isinstance(own, Figure)}


def has_bounds(array: Array) -> bool:
    return not np.isnan(array.errors).all()
