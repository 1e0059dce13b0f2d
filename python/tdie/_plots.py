"""The usual figures of a result, drawn with Matplotlib."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Reals
from ._errors import imported
from ._figures import Figures
from ._solution import Solution

# These are free choices, which change only how the figures look.
MOST_CURVES = 8
PANEL_INCHES = (5.5, 3.8)
MAP_DECIBELS = (-34.0, 6.0)

#: The title of a panel, its axis of values, and the figures that it has a curve for.
BY_FREQUENCY = [
    ("Sound power", "level (dB re 1 pW)", ["power_level"]),
    ("Directivity", "index (dB)", ["directivity_index", "sound_power_index"]),
    ("Radiation impedance", "impedance over ρc", ["resistance", "reactance"]),
    ("CTA-2034", "SPL (dB)", ["on_axis", "listening_window", "early_reflections", "sound_power"]),
]

#: The title of a panel, its axis of values, and the figure that has a curve for each probe.
BY_PROBE = [
    ("Level", "SPL (dB)", "spl"),
    ("Insertion loss", "insertion loss (dB)", "insertion_loss"),
    ("Level in bands", "SPL (dB)", "band_spl"),
    ("Insertion loss in bands", "insertion loss (dB)", "band_insertion_loss"),
]


@dataclass(frozen=True)
class Curve:
    label: str
    x: Reals
    y: Reals


@dataclass(frozen=True)
class Lines:
    """A panel of curves."""

    title: str
    y_label: str
    curves: list[Curve]
    x_label: str = "frequency"

    def draw(self, axes: Any, labels: dict[str, str]) -> None:
        for curve in self.curves[:: math.ceil(len(self.curves) / MOST_CURVES)]:
            # Matplotlib would take what lies between two dollar signs for a formula.
            label = curve.label.replace("$", r"\$")
            axes.plot(curve.x, curve.y, label=label, marker="o" if len(curve.x) == 1 else "")

        scale = "log" if self.x_label == "frequency" else "linear"
        x_label, y_label = (labels.get(own, own) for own in (self.x_label, self.y_label))
        axes.set(title=self.title, xlabel=x_label, ylabel=y_label, xscale=scale)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")


@dataclass(frozen=True)
class Map:
    """A panel of levels by angle and frequency, over those on the axis."""

    title: str
    frequencies: Reals
    angles: Reals
    levels: Reals

    def draw(self, axes: Any, labels: dict[str, str]) -> None:
        low, high = MAP_DECIBELS
        relative = self.levels - self.levels[np.argmin(abs(self.angles))]
        mesh = axes.pcolormesh(
            self.frequencies, self.angles, relative, vmin=low, vmax=high, shading="gouraud"
        )
        x_label = labels.get("frequency", "frequency")
        axes.set(title=self.title, xlabel=x_label, ylabel="angle (°)", xscale="log")
        axes.figure.colorbar(mesh, label="level (dB re 0°)")


def of_solution(solution: Solution, figures: Figures) -> list[Lines | Map]:
    """The panels of a solution's responses and signals."""
    directions = [f"direction {index}" for index in range(len(solution.far_field))]

    def lines(title: str, y_label: str, names: Any, x: Reals, rows: Any, x_label: str) -> Lines:
        curves = [Curve(name, x, row) for name, row in zip(names, rows, strict=False) if len(x)]
        return Lines(title, y_label, curves, x_label)

    panels: list[Lines | Map] = []
    for title, names, transfer, signals in [
        ("Probes", figures.probe_names, solution.transfer, solution.total),
        ("Far field", directions, solution.far_transfer, solution.far_field),
    ]:
        if title != "Probes" or "spl" not in figures.arrays:
            levels = decibels(transfer)
            y_label = "level (dB re the signal)"
            panels.append(lines(title, y_label, names, solution.frequencies, levels, "frequency"))
        if "frequency" not in figures.arrays:
            panels.append(lines(title, "pressure", names, solution.times, signals, "time"))
    return panels


def of_sweep(sources: list[tuple[str, Solution]]) -> list[Lines | Map]:
    """The response to each named source, at the first probe or else in the last direction."""
    curves = []
    for name, own in sources:
        rows = own.transfer[:1] if len(own.transfer) else own.far_transfer[-1:]
        curves += [Curve(name, own.frequencies, decibels(row)) for row in rows]
    return [Lines("Each source", "level (dB re the signal)", curves)]


def of_figures(figures: Figures) -> list[Lines | Map]:
    """The panels of those figures that the result has."""
    arrays = figures.arrays

    def along(name: str) -> Reals:
        return arrays[arrays[name].axes[-1]].values

    panels: list[Lines | Map] = []
    for title, y_label, name in BY_PROBE:
        rows = zip(figures.probe_names, arrays[name].values, strict=True) if name in arrays else ()
        panels.append(Lines(title, y_label, [Curve(own, along(name), row) for own, row in rows]))

    for title, y_label, names in BY_FREQUENCY:
        present = [name for name in names if name in arrays]
        curves = [Curve(own.replace("_", " "), along(own), arrays[own].values) for own in present]
        panels.append(Lines(title, y_label, curves))

    for name in ("horizontal", "vertical"):
        if name in arrays and min(arrays[name].values.shape) > 1:
            angles = arrays[f"{name}_angle"].values
            panels.append(Map(f"The {name} circle", along(name), angles, arrays[name].values))
    return panels


def labels_with_units(figures: Figures) -> dict[str, str]:
    """The full label for each axis whose unit follows from the scene's, if those are SI."""
    reference = figures.arrays.get("reference_pressure")
    if reference is None:
        return {}

    micropascals = 1e6 * float(reference.values)
    return {"frequency": "frequency (Hz)", "SPL (dB)": f"SPL (dB re {micropascals:g} µPa)"}


def drawn(panels: list[Lines | Map], labels: dict[str, str]) -> Any:
    """A figure with those of the `panels` that have something to show, two in a row."""
    pyplot = imported("matplotlib.pyplot", "plot")
    shown = [panel for panel in panels if isinstance(panel, Map) or panel.curves]
    if not shown:
        raise ValueError("the result has nothing to plot: give the scene a probe or a direction")

    columns = min(len(shown), 2)
    rows = math.ceil(len(shown) / columns)
    width, height = PANEL_INCHES
    figure = pyplot.figure(figsize=(columns * width, rows * height), layout="constrained")

    for place, panel in enumerate(shown, start=1):
        panel.draw(figure.add_subplot(rows, columns, place), labels)
    return figure


def decibels(amplitudes: Any) -> Reals:
    with np.errstate(divide="ignore"):
        levels: Reals = 20 * np.log10(abs(amplitudes))
    return levels
