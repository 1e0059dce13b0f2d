"""Waiting for a job while showing its progress."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread

from . import _native

#: Seconds between looks at a job, and between lines where a line cannot be written over.
POLL = 0.1
LOG_INTERVAL = 10.0


class Progress:
    """Writes a job's runs and steps to standard error, and keeps its warnings."""

    def __init__(self, is_shown: bool) -> None:
        self.warnings: list[str] = []
        self._stream = sys.stderr if is_shown else None
        self._is_live = self._stream is not None and (self._stream.isatty() or "ipykernel" in sys.modules)
        self._width = 0
        self._logged = time.monotonic()

    def show(self, notice: _native.Notice) -> None:
        if notice.kind == _native.NoticeKind.Warning:
            self.warnings.append(notice.text)
        elif notice.kind == _native.NoticeKind.Step and self._is_live:
            self._write(f"\r{notice.text:{self._width}}")
            self._width = max(self._width, len(notice.text))
        elif notice.kind == _native.NoticeKind.Run or time.monotonic() > self._logged + LOG_INTERVAL:
            self.clear()
            self._write(notice.text + "\n")
            self._logged = time.monotonic()

    def clear(self) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r")
            self._width = 0

    def _write(self, text: str) -> None:
        if self._stream is not None:
            print(text, end="", file=self._stream, flush=True)


def follow(job: Callable[[_native.Control], _native.Ending], progress: Progress) -> _native.Ending:
    """Runs `job` on a thread of its own, since only the main thread learns of Ctrl-C.

    After a first Ctrl-C it waits for the job's checkpoint, and after a second it does not.
    """
    control = _native.Control()
    future: Future[_native.Ending] = Future()

    def work() -> None:
        try:
            future.set_result(job(control))
        except BaseException as cause:  # noqa: BLE001 - the caller's thread raises it.
            future.set_exception(cause)

    Thread(target=work, name="tdie", daemon=True).start()
    try:
        while True:
            is_done = bool(wait([future], POLL).done)
            for notice in control.take():
                progress.show(notice)
            if is_done:
                return future.result()
    finally:
        control.stop()
        wait([future])
        progress.clear()
