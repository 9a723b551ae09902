"""Writing a set of files so that a failure leaves the earlier ones whole, and no input is replaced."""

from __future__ import annotations

import contextlib
import os
import shutil
import signal
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..messages import run_problems
from ..messages.problems import OutputError

Content = str | bytes | Iterable[bytes]


def write_files(files: Mapping[Path, Content], inputs: Iterable[str] = ()) -> None:
    """Write every file under a temporary name, and then rename them all. Nothing is replaced until all are on disk.

    If a file cannot be replaced, as when Windows has it open, the files that were already replaced are put back.
    """
    _refuse_clashes(files, inputs)
    staged: dict[Path, Path] = {}
    earlier: dict[Path, Path] = {}
    target = Path()
    try:
        for number, (target, content) in enumerate(files.items()):
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".drcli-{os.urandom(6).hex()}-{number}.tmp")
            _write_new_file(staged[target], content)
            if os.path.lexists(target):
                earlier[target] = staged[target].with_suffix(".old")
                _second_name(target, earlier[target])
        with _uninterrupted():
            for done, (target, temporary) in enumerate(staged.items()):
                try:
                    temporary.replace(target)
                except OSError:
                    _put_back(list(staged)[:done], earlier)
                    raise
    except OSError as error:
        raise OutputError(run_problems.UNWRITABLE(path=target, reason=error.strerror or str(error))) from None
    finally:
        for temporary in [*staged.values(), *earlier.values()]:
            with contextlib.suppress(OSError):
                temporary.unlink(missing_ok=True)


def _write_new_file(path: Path, content: Content) -> None:
    with path.open("xb") as stream:
        if isinstance(content, str):
            content = content.encode("utf-8", "replace")
        stream.writelines([content] if isinstance(content, bytes) else content)
        stream.flush()
        os.fsync(stream.fileno())


def _second_name(path: Path, name: Path) -> None:
    """Keep a file under a second name too, so that it can be put back."""
    try:
        os.link(path, name)
    except OSError:  # a file system without links
        shutil.copy2(path, name, follow_symlinks=False)


def _put_back(replaced: list[Path], earlier: dict[Path, Path]) -> None:
    """An earlier file that cannot be put back keeps its second name, and so is not lost."""
    for target in replaced:
        with contextlib.suppress(OSError):
            if target in earlier:
                earlier.pop(target).replace(target)
            else:
                target.unlink()


def _refuse_clashes(targets: Iterable[Path], inputs: Iterable[str]) -> None:
    existing = {key: target for target in targets if (key := _identity(target))}
    for target in existing.values():
        if target.is_dir():
            raise OutputError(run_problems.OUTPUT_IS_FOLDER(path=target))
    if not existing:
        return
    for path in inputs:
        if (key := _identity(path)) in existing:
            raise OutputError(run_problems.OUTPUT_IS_INPUT(path=existing[key]))


def _identity(path: str | Path) -> object:
    """A value that is equal for all the names of one file. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back, so that a folder never mixes two runs. Only the main thread can, or needs to."""
    delayed_signals: list[int] = []
    previous_handlers = {}
    with contextlib.suppress(ValueError):
        for number in (signal.SIGINT, signal.SIGTERM):
            previous_handlers[number] = signal.signal(number, lambda received, frame: delayed_signals.append(received))
    try:
        yield
    finally:
        for number, handler in previous_handlers.items():
            signal.signal(number, handler)
        if delayed_signals:
            signal.raise_signal(delayed_signals[0])
