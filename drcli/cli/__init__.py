"""The command line: parse, call the library, print."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
from types import FrameType

from ..messages import run_problems
from ..messages.language import LANGUAGES, current, speak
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
    from .commands import app_for

    try:
        app_for(sys.argv[1:])(prog_name="drcli")
    except DrcliError as error:
        if isinstance(error, SettingsError) and error.language in LANGUAGES and current().code == "en":
            speak(error.language)
        say("error", error.said)
        sys.exit(WRONG_SETTING if isinstance(error, SettingsError) else UNUSABLE)
    except MemoryError:
        say("error", run_problems.OUT_OF_MEMORY)
        sys.exit(UNUSABLE)
    finally:
        gc.freeze()  # spares Python a last search for garbage


def _stop(number: int, frame: FrameType | None) -> None:
    """Leave quietly, unwinding so that temporary files are removed."""
    sys.exit(128 + number)
