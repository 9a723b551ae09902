"""Running the whole study."""

from __future__ import annotations

from typing import Any

from ..messages.language import tr
from ..outputs.wording import printable
from ..settings.options import STUDY_SECTIONS
from ..study.analyses import Results
from .job import SOME_REJECTED, Job, standard_output
from .messages import tell_problems


def run_study(given: dict[str, Any]) -> int:
    job = Job("run", STUDY_SECTIONS, given)
    data = job.read()
    from ..study.whole import write_study

    results = Results(data, job.settings)
    study = write_study(results, job.config or "")
    tell_problems(study.problems, job.quiet)
    code = SOME_REJECTED if any(problem.level == "error" for problem in study.problems) else job.exit_code
    for remark in study.remarks:
        job.tell("warning", remark)
    where = tr(
        "Tables and results.xlsx are in {folder}. The report is {report}",
        folder=study.report.parent,
        report=study.report,
    )
    if job.settings.output.format in ("csv", "json"):
        name = next(name for name in ("estimate", "classify", "annual", "delays", "check") if name in study.tables)
        job.show(name, "", results.table(name))
        job.tell("note", where)
        return code
    job.show_page(study.summary)
    with standard_output():
        print(f"\n{printable(where)}")
    return code
