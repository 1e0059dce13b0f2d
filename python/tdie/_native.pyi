# The types of the compiled module, which `crates/tdie-python` defines and documents.

from os import PathLike
from typing import ClassVar

VERSION: str

class NoticeKind:
    Warning: ClassVar[NoticeKind]
    Note: ClassVar[NoticeKind]
    Run: ClassVar[NoticeKind]
    Step: ClassVar[NoticeKind]

class Notice:
    kind: NoticeKind
    text: str

class Control:
    def take(self) -> list[Notice]: ...
    def stop(self) -> None: ...

class Existing:
    Keep: ClassVar[Existing]
    Resume: ClassVar[Existing]
    Replace: ClassVar[Existing]

class FaultKind:
    Scene: ClassVar[FaultKind]
    Folder: ClassVar[FaultKind]
    Tolerance: ClassVar[FaultKind]
    Unstable: ClassVar[FaultKind]
    Stopped: ClassVar[FaultKind]

class Failure:
    kind: FaultKind
    message: str
    brief: str

class Spectra:
    frequencies: bytes
    probes: bytes
    far_field: bytes
    errors: bytes | None

class Array:
    name: str
    axes: list[str]
    values: bytes
    errors: bytes

class Figures:
    arrays: list[Array]
    probe_names: list[str]
    name: str | None

class Signals:
    probes: int
    directions: int
    times: bytes
    scattered: bytes
    total: bytes
    far_field: bytes
    spectra: Spectra | None
    error_estimate: float | None
    figures: Figures

class Ending:
    outlook: str | None
    signals: Signals | None
    sources: list[Signals]
    sum: Figures
    failure: Failure | None

def check(scene: PathLike[str], threads: int | None) -> Ending: ...
def run(
    scene: PathLike[str],
    out: PathLike[str],
    existing: Existing,
    threads: int | None,
    control: Control,
) -> Ending: ...
def main(arguments: list[str]) -> int: ...
