"""manifest.json: what was run, on what. It holds no time, so the same input gives the same bytes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from .. import __version__
from ..data.dataset import Dataset
from ..settings import Settings, describe

NAME = "manifest.json"
FORMAT_VERSION = 1


def manifest(
    command: str, settings: Settings, sections: Sequence[str], data: Dataset | None, outputs: Iterable[str]
) -> str:
    files, problems = (data.files, data.problems) if data else ((), ())
    content = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "command": command,
        "settings": describe(settings, sections),
        "inputs": [{"path": file.name, "sha256": file.sha256 or None, "read_as": file.read_as} for file in files],
        "problems": [{"level": problem.level, "message": str(problem)} for problem in problems],
        "outputs": list(outputs),
    }
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def command_of(folder: Path) -> str | None:
    """The command that last wrote to a folder, if one did."""
    try:
        return str(json.loads((folder / NAME).read_bytes())["command"])
    except (OSError, ValueError, KeyError, TypeError):
        return None
