"""Putting a command's files in their folders: results in `out`, with their manifest, and figures in `plots`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..series import Dataset
from ..settings import Settings
from . import manifest
from .folder import Content, write_files


@dataclass(frozen=True)
class Delivery:
    command: str
    sections: Sequence[str]
    settings: Settings
    data: Dataset | None
    config: str  # its path, which no output may replace

    def write(self, results: Mapping[str, Content], figures: Mapping[str, Content] | None = None) -> None:
        files = {Path(self.settings.figures.plots or "", name): content for name, content in (figures or {}).items()}
        if out := self.settings.output.out:
            described = manifest.manifest(self.command, self.settings, self.sections, self.data, results)
            files |= {Path(out, name): content for name, content in {**results, manifest.NAME: described}.items()}
        write_files(files, [self.config, *(file.path for file in (self.data.files if self.data else ()))])
