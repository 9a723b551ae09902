"""The example study that `drcli init` writes."""

from __future__ import annotations

import os
from pathlib import Path

from ..messages import run_problems
from ..messages.problems import OutputError
from ..outputs.folder import write_files

_PARTS = ("README.md", "*.txt", "brazil/*.csv", "simulated/*.csv", "simulated_districts/*.*")


def init(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the example data, a file list and a config, and return their paths. Never overwrites."""
    folder = os.path.expanduser(folder)
    package = Path(__file__).parents[1]
    root = package if (package / "sample_data").is_dir() else package.parent  # a wheel, or a checkout
    source = root / "sample_data"
    files = {Path(folder) / path.relative_to(source): path for part in _PARTS for path in sorted(source.glob(part))}
    files[Path(folder) / "drcli.yaml"] = root / "configs" / "drcli.yaml"
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        several = run_problems.SEVERAL_EXIST(path=taken[0], count=len(taken) - 1)
        raise OutputError(several if len(taken) > 1 else run_problems.ALREADY_EXISTS(path=taken[0]))
    write_files({target: path.read_bytes() for target, path in files.items()})
    return list(files)
