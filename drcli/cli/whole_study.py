"""Running the whole study."""

from __future__ import annotations

from typing import Any

from ..analyses import STUDY_SECTIONS
from ..outputs.wording import printable
from .job import Job, standard_output


def run_study(given: dict[str, Any]) -> int:
    job = Job("run", STUDY_SECTIONS, given)
    data = job.read()
    from ..study import write_study

    study = write_study(data, job.settings, job.config or "")
    for remark in study.remarks:
        job.tell("warning", remark)
    where = f"Tables and results.xlsx are in {study.report.parent}. The report is {study.report}"
    if job.settings.output.format in ("csv", "json"):
        name = next(name for name in ("estimate", "classify", "annual", "check") if name in study.tables)
        job.show(name, "", study.tables[name])
        job.tell("note", where)
        return job.exit_code
    job.show_page(study.summary)
    with standard_output():
        print(f"\n{printable(where)}")
    return job.exit_code
