"""The signals and the transfer functions of one solution, as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Reals, from_bytes

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class Solution:
    """The arrays of one solution. The properties of `Result` describe them."""

    times: Reals
    scattered: Reals
    total: Reals
    far_field: Reals
    frequencies: Reals
    transfer: Complexes
    far_transfer: Complexes
    errors: Reals | None


def unpacked(signals: _native.Signals) -> Solution:
    """The arrays of `signals`. Without transfer functions, those by frequency are empty."""
    times = from_bytes(signals.times)

    spectra = signals.spectra
    frequencies = from_bytes(spectra.frequencies if spectra else b"")
    transfer = from_bytes(spectra.probes if spectra else b"").view(np.complex128)
    far_transfer = from_bytes(spectra.far_field if spectra else b"").view(np.complex128)
    errors = spectra.errors if spectra else None

    return Solution(
        times=times,
        scattered=from_bytes(signals.scattered).reshape(signals.probes, len(times)),
        total=from_bytes(signals.total).reshape(signals.probes, len(times)),
        far_field=from_bytes(signals.far_field).reshape(signals.directions, len(times)),
        frequencies=frequencies,
        transfer=transfer.reshape(signals.probes, len(frequencies)),
        far_transfer=far_transfer.reshape(signals.directions, len(frequencies)),
        errors=None if errors is None else from_bytes(errors),
    )
