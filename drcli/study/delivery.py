"""Putting a command's files in their folders: results in `out`, with their manifest, and figures in `plots`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..data.analyses import ANALYSES
from ..data.dataset import Dataset
from ..messages import phrases, run_problems
from ..messages.catalogue import Message
from ..outputs import manifest
from ..outputs.folder import Content, write_files
from ..settings import Settings

MOST_NAMED = 40


@dataclass(frozen=True)
class Delivery:
    command: str
    sections: Sequence[str]
    settings: Settings
    data: Dataset | None
    config: str  # its path, which no output may replace

    def write(self, results: Mapping[str, Content], figures: Mapping[str, Content] | None = None) -> list[Message]:
        """Returns warnings that name what earlier runs left in the folders."""
        plots, out = self.settings.figures.plots or "", self.settings.output.out
        files = {Path(plots, name): content for name, content in (figures or {}).items()}
        if out:
            described = manifest.manifest(self.command, self.settings, self.sections, self.data, results)
            files |= {Path(out, name): content for name, content in {**results, manifest.NAME: described}.items()}
        inputs = [os.path.expanduser(self.config), *(file.path for file in (self.data.files if self.data else ()))]
        write_files(files, inputs)
        folders: list[tuple[str, Callable[[str], bool]]] = [(out, _result_names().__contains__)] if out else []
        folders += [(plots, lambda name: name.endswith((".png", ".svg")))] if figures else []
        return [text for folder, is_ours in folders if (text := _leftovers(Path(folder), is_ours, files, inputs))]


def _result_names() -> set[str]:
    stems = [f"{name}_{view}".rstrip("_") for name, analysis in ANALYSES.items() for view in analysis.tables]
    stems += ["errors", "simulate", "run"]
    names = {f"{stem}.{suffix}" for stem in stems for suffix in ("csv", "txt")}
    return names | {"classify.md", "results.xlsx", "report.html"}


def _leftovers(
    folder: Path, is_ours: Callable[[str], bool], written: Collection[Path], inputs: Sequence[str]
) -> Message | None:
    """Earlier results are never removed, but must not pass for this run's."""
    left = [path for path in sorted(folder.iterdir()) if is_ours(path.name) and path not in written]
    read = {os.path.abspath(path) for path in inputs} if left else set()
    names = [path.name for path in left if os.path.abspath(path) not in read]
    return run_problems.LEFTOVERS(folder=folder, names=phrases.first_few(names, MOST_NAMED)) if names else None
