"""The rule of `privacy.py`, applied to the texts that rows carry into the results: their places and their notes."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...common.arrays import group_rows
from ...common.cleaning import folded, location_name
from ...data.notes import for_each_list
from ...messages import assembly_problems
from ...messages.note_lists import NoteList, note_list
from ..labels.phrases import words
from ..layouts.long import LongRows
from ..log import Log
from ..privacy import CROWD, texts_in


def with_screened_notes(part: LongRows, log: Log) -> LongRows:
    disclosures = [log.disclosure(file) for file in _private_files(part, log)]
    if not disclosures:
        return part

    def screened(notes: NoteList) -> NoteList:
        for disclosure in disclosures:
            notes = note_list(map(disclosure.screened, notes.messages))
        return notes

    notes = replace(part.heads.notes, lists=for_each_list(part.heads.notes.lists, screened))
    return replace(part, heads=replace(part.heads, notes=notes))


def without_private_names(names: list[str], parts: list[LongRows], log: Log) -> list[str]:
    """Each label's name, or its file's name and a number if only cells that may not be shown give it.

    Results need the names of small places, so they lose them only where the names may be people's.
    """
    private_parts = [part for part in parts if _private_files(part, log)]
    if not private_parts:
        return names
    of_people = _files_that_may_name_people(private_parts)
    settings = log.settings
    public = {*map(location_name, texts_in([settings.locations, settings.regions, settings.location, settings.total]))}
    doubtful: dict[int, list[str]] = defaultdict(list)
    for file, labels in _labels_by_file(parts).items():
        is_screened = log.is_for_a_page or file in of_people or log.disclosure(file).lists_people
        shown = _shown_labels(labels, file, log) if is_screened else set(labels)
        public.update(names[label] for label in shown)
        doubtful[file] += [names[label] for label in labels if label not in shown]
    known = set(map(folded, public))
    stand_ins: dict[str, str] = {}
    for file, of_file in doubtful.items():
        hidden = [name for name in of_file if name not in stand_ins and folded(name) not in known]
        for name in hidden:
            stand_ins[name] = f"{os.path.basename(log.files[file].name)} #{len(stand_ins) + 1}"
        if hidden:
            log.report(file, assembly_problems.PLACES_HIDDEN(rows=CROWD, count=len(hidden)))
    return [stand_ins.get(name, name) for name in names]


def _private_files(part: LongRows, log: Log) -> list[int]:
    files = np.unique(part.heads.file).tolist()
    return [file for file in files if not log.holds_counts(file)]


def _files_that_may_name_people(parts: list[LongRows]) -> set[int]:
    """Those in which most counts are the only one of their place. A real place has deaths at several ages."""
    files, labels = [], []
    for part in parts:
        has_count = np.any([numbers.values > 0 for numbers in part.numbers.values()], axis=0)
        files.append(part.cells.file[has_count])
        labels.append(part.heads.location[part.cells.table[has_count]])
    file = np.concatenate(files)
    place, _ = group_rows(file, np.concatenate(labels))
    is_alone = np.bincount(place)[place] == 1
    return set(np.flatnonzero(np.bincount(file, is_alone) > np.bincount(file) / 2).tolist())


def _labels_by_file(parts: list[LongRows]) -> dict[int, list[int]]:
    labels: dict[int, set[int]] = defaultdict(set)
    for part in parts:
        files, locations = part.heads.file, part.heads.location
        first_rows = group_rows(files, locations)[1]
        for file, label in zip(files[first_rows].tolist(), locations[first_rows].tolist(), strict=True):
            labels[file].add(label)
    return {file: sorted(of_file) for file, of_file in labels.items()}


def _shown_labels(labels: list[int], file: int, log: Log) -> set[int]:
    """Those that the file's table may show, and those that were made from the file's name."""
    disclosure = log.disclosure(file)
    if disclosure.holds_counts:
        return set(labels)
    texts = [text for text, _ in log.labels]
    in_name = _words_of(log.files[file].name) | {"unnamed"}

    def is_shown(text: str) -> bool:
        return text in log.open_places or disclosure.shows(text) or _words_of(text) <= in_name

    return {label for label in labels if is_shown(texts[label])}


def _words_of(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", words(text)))
