"""Writing a set of files so that a failure leaves the earlier ones whole, and no input is replaced."""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..problems import OutputError

Content = str | bytes | Iterable[bytes]


def write_files(files: Mapping[Path, Content], inputs: Iterable[str] = ()) -> None:
    """Write each beside its place, then rename them all: nothing is replaced until all are on disk."""
    _refuse_clashes(files, inputs)
    staged: dict[Path, Path] = {}
    target = Path()
    try:
        for number, (target, content) in enumerate(files.items()):
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".drcli-{os.urandom(6).hex()}-{number}.tmp")
            with staged[target].open("xb") as stream:
                content = content.encode("utf-8", "replace") if isinstance(content, str) else content
                stream.writelines([content] if isinstance(content, bytes) else content)
                stream.flush()
                os.fsync(stream.fileno())
        with _uninterrupted():
            for target, temporary in staged.items():
                temporary.replace(target)
    except OSError as error:
        raise OutputError(
            f"{target}: cannot be written ({error.strerror or error}). "
            "Free some space, close the file if it is open, or choose another folder."
        ) from None
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink(missing_ok=True)


def _refuse_clashes(targets: Iterable[Path], inputs: Iterable[str]) -> None:
    existing = {key: target for target in targets if (key := _identity(target))}
    for target in existing.values():
        if target.is_dir():
            raise OutputError(f"{target} is a folder. Move it, or choose another --out. Nothing was written.")
    for path in inputs if existing else ():
        if (key := _identity(path)) in existing:
            raise OutputError(f"{existing[key]} is one of the inputs. Choose another --out. Nothing was written.")


def _identity(path: str | Path) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back, so that a folder never mixes two runs. Only the main thread can, or needs to."""
    held: list[int] = []
    previous = {}
    with contextlib.suppress(ValueError):
        for number in (signal.SIGINT, signal.SIGTERM):
            previous[number] = signal.signal(number, lambda received, frame: held.append(received))
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
