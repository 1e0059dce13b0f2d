"""What a run gives back."""

from __future__ import annotations

import html
import os
import shutil
from pathlib import Path
from typing import Any

from . import _figures, _labelled, _native, _plots, _solution
from ._arrays import Reals
from ._errors import FolderError
from ._folders import Folder
from ._solution import Complexes, Solution

#: The name under which the pickles of release 0.1.8 look for the class.
_Arrays = Solution


def _largest_estimate(sources: list[Result]) -> float | None:
    estimates = [source.error_estimate for source in sources]
    return max((estimate for estimate in estimates if estimate is not None), default=None)


class Result(_figures.HasFigures):
    """The signals, transfer functions and figures of a run. In a notebook it shows its report.

    The figures, such as `spl` and `power`, are those of the sum if the run was a sweep.

    Attributes:
        error_estimate: The relative error, or None without a tolerance. For a sweep, it is the
            largest of any source.
        sources: The result of each source if they were solved each by itself, and otherwise empty.
        warnings: The text of every warning of the run.
    """

    def __init__(
        self,
        signals: _native.Signals | None,
        sources: list[Result],
        warnings: list[str],
        folder: Folder,
        sum_figures: _native.Figures | None = None,
    ) -> None:
        self.error_estimate = signals.error_estimate if signals else _largest_estimate(sources)
        self.sources = sources
        self.warnings = list(warnings)
        self._folder = folder
        self._own_arrays = _solution.unpacked(signals) if signals else None

        figures = signals.figures if signals else sum_figures
        if figures is not None:
            self._figures = _figures.unpacked(figures)

    def __setstate__(self, state: dict[str, object]) -> None:
        # A pickle of release 0.1.8 has `folder` as a plain path, which must pass the setter.
        for name, value in state.items():
            setattr(self, name, value)

    @property
    def folder(self) -> Path:
        """The output folder.

        Unless `run` was given `out`, it goes when the result and its copies do, and a pickle of the
        result holds its files.
        """
        return self._folder.path

    @folder.setter
    def folder(self, path: str | os.PathLike[str]) -> None:
        self._folder = Folder(Path(path))

    @property
    def _arrays(self) -> Solution:
        if self._own_arrays is None:
            raise AttributeError(
                "each source was solved by itself: take this from one of `result.sources`"
            )
        return self._own_arrays

    @property
    def times(self) -> Reals:
        """The time of each sample."""
        return self._arrays.times

    @property
    def scattered(self) -> Reals:
        """The scattered pressure, as [probe, time]."""
        return self._arrays.scattered

    @property
    def total(self) -> Reals:
        """The incident plus the scattered pressure, as [probe, time]."""
        return self._arrays.total

    @property
    def far_field(self) -> Reals:
        """The far field, as [direction, time]."""
        return self._arrays.far_field

    @property
    def frequencies(self) -> Reals:
        """The frequencies of the transfer functions, in increasing order.

        If there are none, a warning has said why. Those of a sweep are those of its sum's figures.
        """
        if self._own_arrays is None and "frequency" in self._figures.arrays:
            return self._figures.arrays["frequency"].values
        return self._arrays.frequencies

    @property
    def transfer(self) -> Complexes:
        """The total pressure over the source's signal, as [probe, frequency].

        The time factor is exp(+2πift). `np.unwrap` loses whole turns between frequencies that lie
        far apart, so take an unwrapped phase from `transfer.csv` in the folder.
        """
        return self._arrays.transfer

    @property
    def far_transfer(self) -> Complexes:
        """The far field over the source's signal, as [direction, frequency].

        With `backscatter`, the direction of the echo is the last.
        """
        return self._arrays.far_transfer

    @property
    def errors(self) -> Reals | None:
        """The estimate of the relative error at each frequency, or None without a tolerance."""
        return self._arrays.errors

    def to_xarray(self) -> Any:
        """All arrays as an `xarray.Dataset`, with their axes labelled.

        A sweep has those by frequency along an axis `source`, and those of its sum as `sum_spl` and
        so on.
        """
        own = _labelled.dataset(self._own_arrays, self._figures)
        if not self.sources:
            return own
        return _labelled.of_sweep(own, [source.to_xarray() for source in self.sources], self._names)

    def plot(self) -> Any:
        """Draws the responses and the figures with Matplotlib, and returns its `Figure`."""
        if self._own_arrays is not None:
            panels = _plots.of_solution(self._own_arrays, self._figures)
        else:
            solutions = (source._arrays for source in self.sources)
            panels = _plots.of_sweep(list(zip(self._names, solutions, strict=True)))
        panels += _plots.of_figures(self._figures)
        return _plots.drawn(panels, _plots.labels_with_units(self._figures))

    @property
    def _names(self) -> list[str]:
        return [source.name or f"source {index}" for index, source in enumerate(self.sources)]

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Copies the output folder to `folder`, which must be new or empty. Returns its path."""
        target = Path(folder)
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise FolderError(f"{target} is taken: choose a new or an empty folder")
        if target.resolve().is_relative_to(self.folder.resolve()):
            raise FolderError(f"{target} lies inside the output folder: choose another")

        try:
            shutil.copytree(self.folder, target, dirs_exist_ok=True)
        except OSError as cause:
            raise FolderError(f"cannot write {target}: {cause}") from cause
        return target

    def __repr__(self) -> str:
        if self._own_arrays is None:
            size = f"{len(self.sources)} sources"
        else:
            size = f"{len(self.total)} probes, {len(self.times)} times"

        error = "no estimate" if self.error_estimate is None else f"error {self.error_estimate:.1e}"
        return f"<tdie.Result: {size}, {error}>"

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its script and its styles apart from the notebook's."""
        report = html.escape((self.folder / "report.html").read_text(encoding="utf-8"))
        style = "width:100%;height:800px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{report}"></iframe>'
