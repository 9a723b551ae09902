"""The command `describe`."""

from __future__ import annotations

import sys
from typing import Any

from ..study.describing import describe_files
from .job import SOME_REJECTED, Job, standard_output
from .messages import tell_problems


def show_description(given: dict[str, Any]) -> int:
    job = Job("describe", ["reading", "describe"], given)
    config, problems = describe_files(job.sources, job.settings, job.settings.describe.page)
    tell_problems(problems, job.quiet)
    with standard_output():
        sys.stdout.buffer.write(config.encode("utf-8", "replace"))
    return SOME_REJECTED if any(problem.level == "error" for problem in problems) else 0
