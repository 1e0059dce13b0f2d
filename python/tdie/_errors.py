"""The package's warning, and those of its exceptions that carry no result."""

import importlib
from typing import Any


class TdieWarning(UserWarning):
    """A reason to doubt a result, or an output that is left out."""


class TdieError(Exception):
    """The base of all faults of a scene or a run."""


class SceneError(TdieError, ValueError):
    """The scene, or a file that it names, cannot be used."""


class FolderError(TdieError, OSError):
    """The folder of results is taken, cannot be written, or has an unsuitable checkpoint."""


def imported(module: str, method: str) -> Any:
    """A `module` that only one `method` of a result needs, and that may not be installed."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        package = module.partition(".")[0]
        raise ImportError(f"`{method}` needs {package}: run `pip install {package}`") from cause
