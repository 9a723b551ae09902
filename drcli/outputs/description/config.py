"""Proposals as the `files` section of a config, with totals and doubts as comments."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

from ...inputs.proposing import Proposal, Total
from ...messages import phrases
from ...messages.language import number, tr, worded
from ...messages.problems import Problem
from ...settings.per_file import as_config
from ..wording import printable, sex_name

MOST_TOTALS = 6
MOST_DOUBTS = 12


def config_text(proposals: Sequence[Proposal]) -> str:
    introduction = tr(
        "Copy this into drcli.yaml, and correct what is wrong. Rows and columns have the numbers and letters that a "
        "spreadsheet shows. The roles are: {roles}.",
        roles="age, sex, year, location, measure, month, mixed, other, ignore",
    )
    lines = [*_comment(introduction, ""), "files:"]
    for proposal in proposals:
        lines += _entry_lines(proposal)
    return "\n".join(lines) + "\n"


def total_text(total: Total) -> str:
    kind = worded(phrases.VERBATIM(text=phrases.term(total.kind)))
    return f"{kind}, {total.location}, {sex_name(total.sex)}, {total.year}: {number(total.counted)}"


def doubt_text(doubt: Problem) -> str:
    line = [worded(phrases.LINE(number=doubt.line))] if doubt.line else []
    return ": ".join([*line, worded(doubt.said)])


def shown_doubts(proposal: Proposal) -> list[Problem]:
    """The gravest first, and only a few of each kind."""
    times_seen: Counter[tuple[str, ...]] = Counter()
    shown = []
    for doubt in sorted(proposal.doubts, key=lambda doubt: ("error", "warning", "note").index(doubt.level)):
        times_seen[doubt.codes] += 1
        if times_seen[doubt.codes] <= 2:
            shown.append(doubt)
    return shown[:MOST_DOUBTS]


def _entry_lines(proposal: Proposal) -> Iterator[str]:
    file_config = as_config(proposal.offered)
    yield ""
    yield f"  {_inline(proposal.name)}:" + ("" if file_config else " {}")
    for total in proposal.totals[:MOST_TOTALS]:
        yield from _comment(tr("Read: {total}", total=total_text(total)))
    if len(proposal.totals) > MOST_TOTALS:
        yield from _comment(tr("Further tables read: {n}", n=number(len(proposal.totals) - MOST_TOTALS)))
    for doubt in shown_doubts(proposal):
        yield from _comment(("" if doubt.level == "note" else "(!) ") + doubt_text(doubt))
    yield from (f"    # {setting}:" for setting in proposal.lacking if setting not in file_config)
    yield from (f"    {line}" for line in _yaml_lines(file_config))
    if proposal.offered != proposal.proposed:
        if proposal.needs_consent:
            advice = tr(
                "The rows may be people. Use the description below only if they are counts: it lets them be shown."
            )
        else:
            advice = tr("This file needs no description. The one below reads it differently, and is only a start.")
        yield from _comment(advice)
        yield from (f"    # {line}" for line in _yaml_lines({"layout": as_config(proposal.proposed)["layout"]}))


def _yaml_lines(file_config: dict[str, Any]) -> Iterator[str]:
    """A line for each setting, and for each key of a single layout."""
    for name, value in file_config.items():
        if name != "layout" or isinstance(value, str):
            yield f"{name}: {_inline(value)}"
        elif isinstance(value, dict):
            yield "layout:"
            yield from (f"  {key}: {_inline(layout_value)}" for key, layout_value in value.items())
        else:
            yield "layout:"
            yield from (f"  - {_inline(table)}" for table in value)


def _inline(value: Any) -> str:
    """A value as YAML on one line. It is written as a list of one, and the brackets are then cut off."""
    text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**9)
    return text.strip()[1:-1]


def _comment(text: str, indent: str = "    ") -> list[str]:
    return textwrap.wrap(printable(text), 110, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}#   ")
