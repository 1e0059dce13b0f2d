"""What a run gives back."""

from __future__ import annotations

import html
import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Reals
from ._errors import FolderError

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class _Arrays:
    times: Reals
    scattered: Reals
    total: Reals
    far_field: Reals
    frequencies: Reals
    transfer: Complexes
    far_transfer: Complexes
    errors: Reals | None


def _reals(data: bytes) -> Reals:
    return np.frombuffer(data, np.float64).copy()


def _arrays(signals: _native.Signals) -> _Arrays:
    spectra, times = signals.spectra, _reals(signals.times)
    frequencies = _reals(spectra.frequencies if spectra else b"")
    errors = spectra.errors if spectra else None

    def by_frequency(data: bytes, receivers: int) -> Complexes:
        return _reals(data).view(np.complex128).reshape(receivers, len(frequencies))

    return _Arrays(
        times=times,
        scattered=_reals(signals.scattered).reshape(signals.probes, len(times)),
        total=_reals(signals.total).reshape(signals.probes, len(times)),
        far_field=_reals(signals.far_field).reshape(signals.directions, len(times)),
        frequencies=frequencies,
        transfer=by_frequency(spectra.probes if spectra else b"", signals.probes),
        far_transfer=by_frequency(spectra.far_field if spectra else b"", signals.directions),
        errors=None if errors is None else _reals(errors),
    )


class Result:
    """The signals and transfer functions of a run. In a notebook it shows its report.

    Attributes:
        error_estimate: The relative error, or None without a tolerance. Of a sweep, it is the largest.
        sources: The result of each source if they were solved each by itself, and otherwise empty.
        warnings: The text of every warning of the run.
        folder: The output folder. Unless `run` was given `out`, it goes when the result does.
    """

    def __init__(
        self,
        signals: _native.Signals | None,
        sources: list[Result],
        warnings: list[str],
        folder: Path,
        scratch: TemporaryDirectory[str],
    ) -> None:
        estimates = [signals.error_estimate] if signals else [source.error_estimate for source in sources]
        self.error_estimate: float | None = max((e for e in estimates if e is not None), default=None)
        self.sources = sources
        self.warnings = warnings
        self.folder = folder
        self._own = _arrays(signals) if signals else None
        self._scratch = scratch

    @property
    def _arrays(self) -> _Arrays:
        if self._own is None:
            raise AttributeError("each source was solved by itself: take this from one of `result.sources`")
        return self._own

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
        """The frequencies of the transfer functions, in increasing order. There are none if a warning says why."""
        return self._arrays.frequencies

    @property
    def transfer(self) -> Complexes:
        """The total pressure over the source's signal, as [probe, frequency]. The time factor is exp(+2πift)."""
        return self._arrays.transfer

    @property
    def far_transfer(self) -> Complexes:
        """The same for the far field, as [direction, frequency]. With `backscatter`, that direction is the last."""
        return self._arrays.far_transfer

    @property
    def errors(self) -> Reals | None:
        """The estimate of the relative error at each frequency, or None without a tolerance."""
        return self._arrays.errors

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Copies the output folder to `folder`, which must be new or empty, and returns its path."""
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
        size = f"{len(self.sources)} sources" if self._own is None else f"{len(self.total)} probes, {len(self.times)} times"
        error = "no estimate" if self.error_estimate is None else f"error {self.error_estimate:.1e}"
        return f"<tdie.Result: {size}, {error}>"

    def _repr_html_(self) -> str:
        report = html.escape((self.folder / "report.html").read_text(encoding="utf-8"))
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:800px;border:0" srcdoc="{report}"></iframe>'
