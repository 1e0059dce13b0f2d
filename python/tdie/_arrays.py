"""Checking the numbers and arrays that a user gives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SceneError

Reals = NDArray[np.float64]


def is_array(value: object) -> bool:
    """Whether `value` is an array of NumPy, or of any library that can convert it to one."""
    return hasattr(value, "__array__")


def as_array(values: object, what: str) -> NDArray[Any]:
    """`values` as an array, which may share their memory. `what` names them in a refusal."""
    try:
        array = np.asanyarray(values)
        if array.dtype == object:
            # A table whose columns differ in type holds its numbers as objects.
            array = np.asanyarray(array.tolist())
    except ValueError as cause:
        raise SceneError(f"{what} must be an array with rows of one length") from cause
    except (TypeError, RuntimeError) as cause:
        # An array on a graphics card refuses, for example, and its library says what to do.
        raise SceneError(f"{what} cannot become a NumPy array: {cause}") from cause

    # Without the mask, whatever lies under it would count as data.
    if np.ma.is_masked(array):
        raise SceneError(f"{what} must have no masked entries: fill or remove them")
    # Dates and durations would become counts of their own unit, such as nanoseconds.
    if array.dtype.kind in "mM":
        raise SceneError(f"{what} must be plain numbers: give times in seconds")
    return array


def reals(values: object, what: str) -> Reals:
    """A copy of `values`, as finite doubles. `what` names them in a refusal."""
    array = np.asarray(as_array(values, what))
    is_real = array.dtype.kind in "fiu"  # Floats, and integers with and without a sign.
    if not is_real or not np.isfinite(array).all():
        raise SceneError(f"{what} must be real and finite numbers")
    return array.astype(np.float64)


def positive(value: object, what: str) -> float:
    """`value` as one positive number. `what` names it in a refusal."""
    number = reals(value, what)
    if number.ndim != 0 or number <= 0:
        raise SceneError(f"{what} must be a positive number")
    return float(number)


def from_bytes(data: bytes) -> Reals:
    """The doubles in `data`. They are copied, since a view of bytes could not be written to."""
    return np.frombuffer(data, np.float64).copy()
