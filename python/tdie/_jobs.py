"""Checking and running a scene."""

import json
import os
import shutil
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from . import _native
from ._errors import FolderError, SceneError, TdieError, TdieWarning
from ._folders import Folder, Scratch
from ._progress import Progress, follow
from ._result import Result
from ._scene import write_scene
from ._shortfalls import ToleranceError, UnstableError

Scene = str | os.PathLike[str] | Mapping[str, Any]

#: The folder, among the results, for the scene file that a dict became.
INPUT_FOLDER = "tdie_input"
#: The most threads that may be asked for, as in the program. A free choice: it is more than a
#: machine has cores, and refuses a slip before the system runs out of threads.
MOST_THREADS = 1024


@dataclass(frozen=True)
class Forecast:
    """The size of a scene's first run, and the cost of all runs that are expected.

    Attributes:
        nodes: The nodes on the walls.
        step: The time step.
        steps: The number of steps.
        tolerance: The error that the runs aim at, or None if nothing will check it.
        memory_bytes: The peak of memory.
        seconds: The time on this machine.
        warnings: Reasons to doubt the result.
        processor_seconds: The time on one core of this machine, which other load does not change.
    """

    nodes: int
    step: float
    steps: int
    tolerance: float | None
    memory_bytes: int
    seconds: float
    warnings: tuple[str, ...]
    processor_seconds: float


def check(scene: Scene, *, threads: int | None = None) -> Forecast:
    """Checks a scene, and tells its size and cost without solving it.

    Args:
        scene: The path of a scene file, or a dict with the same keys.
        threads: The threads to use. By default there is one for each core.

    Raises:
        SceneError: The scene cannot be used.
    """
    _check_threads(threads)
    with _scene_file(scene) as path:
        ending = follow(lambda _: _native.check(path, threads), Progress(is_shown=False))
    if ending.failure is not None:
        raise _exception(ending.failure, scene, None)

    outlook = json.loads(ending.outlook or "")
    _warn(outlook["warnings"])
    return Forecast(
        nodes=outlook["nodes"],
        step=outlook["step"],
        steps=outlook["steps"],
        tolerance=outlook["tolerance"],
        memory_bytes=int(outlook["memory_bytes"]),
        seconds=outlook["seconds"],
        warnings=tuple(outlook["warnings"]),
        processor_seconds=outlook["processor_seconds"],
    )


def run(
    scene: Scene,
    out: str | os.PathLike[str] | None = None,
    *,
    overwrite: bool = False,
    resume: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Result:
    """Solves a scene.

    Other threads of Python go on meanwhile, and Ctrl-C stops the run after its current step.

    Args:
        scene: The path of a scene file, or a dict with the same keys, which may hold arrays and
            functions.
        out: The folder for the outputs and the checkpoint. By default it is a temporary one.
        overwrite: Whether to replace an earlier result in that folder.
        resume: Whether to continue from the checkpoint in that folder.
        threads: The threads to use. By default there is one for each core.
        progress: Whether to show the runs and their steps on standard error.

    Raises:
        SceneError: The scene cannot be used.
        FolderError: `out` is taken or cannot be written.
        ToleranceError: The tolerance was not met. The exception has the result.
        UnstableError: The solution grew.
    """
    _check_threads(threads)
    if resume and (overwrite or out is None):
        raise ValueError("`resume` needs `out`, and excludes `overwrite`")
    existing = _existing(overwrite=overwrite, resume=resume)

    folder = Folder.temporary() if out is None else Folder(Path(out).absolute())
    display = Progress(is_shown=progress)
    result = None
    try:
        with _scene_file(scene) as path:
            ending = follow(partial(_native.run, path, folder.path, existing, threads), display)
            result = _result(ending, display.warnings, folder)
            if result is not None and isinstance(scene, Mapping):
                # With its scene file, the folder can be resumed or evaluated by the program too.
                shutil.copytree(path.parent, folder.path / INPUT_FOLDER, dirs_exist_ok=True)
    finally:
        # The traceback of an exception would keep a temporary folder that nobody can use.
        if result is None:
            folder.discard()

    _warn(display.warnings)
    if result is None or ending.failure is not None:
        raise _exception(ending.failure, scene, result)
    return result


def _check_threads(threads: int | None) -> None:
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise ValueError(f"`threads` must be from 1 to {MOST_THREADS}")


def _existing(*, overwrite: bool, resume: bool) -> _native.Existing:
    if resume:
        return _native.Existing.Resume
    if overwrite:
        return _native.Existing.Replace
    return _native.Existing.Keep


@contextmanager
def _scene_file(scene: Scene) -> Iterator[Path]:
    """The path of the scene's file. A dict is written in a folder that lasts for the block."""
    if not isinstance(scene, Mapping):
        yield Path(scene)
        return

    scratch = Scratch()
    try:
        yield write_scene(scene, scratch.path / INPUT_FOLDER)
    finally:
        scratch.remove()


def _warn(texts: list[str]) -> None:
    for text in texts:
        # The warning points at the user's line: past this function, and past `check` or `run`.
        warnings.warn(text, TdieWarning, stacklevel=3)


def _result(ending: _native.Ending, warning_texts: list[str], folder: Folder) -> Result | None:
    """The result of a job, unless it failed before it had any signals."""
    signals = ending.signals
    sources = [
        Result(source, [], warning_texts, folder.part(f"source_{index}"))
        for index, source in enumerate(ending.sources)
    ]
    if signals is None and not sources:
        return None
    return Result(signals, sources, warning_texts, folder, ending.sum)


def _exception(failure: _native.Failure | None, scene: Scene, result: Result | None) -> TdieError:
    """The exception for a job's `failure`, which keeps any `result` that the job left."""
    if failure is None:
        return TdieError("the run gave no result")
    if failure.kind == _native.FaultKind.Scene:
        # The lines of a file that was made from a dict would mean nothing to its author.
        return SceneError(failure.brief if isinstance(scene, Mapping) else failure.message)
    if failure.kind == _native.FaultKind.Tolerance and result is not None:
        return ToleranceError(failure.brief, result)
    if failure.kind == _native.FaultKind.Unstable:
        return UnstableError(failure.brief, result)
    return FolderError(failure.message)
