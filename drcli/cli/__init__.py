"""The command line: parse, call the library, print."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
from types import FrameType

from ..messages.problems import DrcliError, SettingsError
from .messages import say

UNUSABLE, WRONG_SETTING = 1, 2


def main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop)
    # The matrices here are small: a pool of BLAS threads only costs time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # imports and figures make many objects, and few of them are garbage
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    from .commands import app

    try:
        app(prog_name="drcli")
    except DrcliError as error:
        say("error", str(error))
        sys.exit(WRONG_SETTING if isinstance(error, SettingsError) else UNUSABLE)
    except MemoryError:
        say("error", "out of memory. Split the input, or choose some places with --location.")
        sys.exit(UNUSABLE)
    finally:
        gc.freeze()  # spares Python a last search for garbage


def _stop(number: int, frame: FrameType | None) -> None:
    """Leave quietly, unwinding so that temporary files are removed."""
    sys.exit(128 + number)
