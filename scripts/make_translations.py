"""Gather the messages that people read, and bring each catalogue up to date: `make translations`.

With a language's code as its argument, it starts that language's catalogue.
"""

from __future__ import annotations

import io
import re
import sys
from collections.abc import Iterator

import jinja2
from babel.messages import Catalog, pofile
from babel.messages.extract import extract_from_file
from jinja2.ext import extract_from_ast

from drcli.messages.catalogue import declarations
from drcli.messages.language import FOLDER

PACKAGE = FOLDER.parents[1]
# Headers that Babel fills with dates or made-up names, and its guesses of the messages' format.
_PLACEHOLDERS = re.compile(
    rb'("(Report-Msgid|POT-Creation|PO-Revision|Last-Transl|Language-Team|Generated-By)|#, python-).*\n'
)
_KEYWORDS = {"tr": None, "later": None, "trn": (1, 2)}


def template() -> Catalog:
    """Every declared message under its code, and every text that is given to `tr`, `trn` or `later`."""
    catalogue = Catalog()
    for declaration in declarations():
        if re.search("[a-z]", re.sub(r"\{.*?\}", "", declaration.template)):
            catalogue.add(declaration.template, context=declaration.code).flags.clear()
    for text in _texts():
        catalogue.add(text).flags.clear()
    return catalogue


def _texts() -> Iterator[str | tuple[str, str]]:
    """A pair is a singular and a plural."""
    for path in sorted(PACKAGE.rglob("*.py")):
        yield from (text for _, text, _, _ in extract_from_file("python", path, _KEYWORDS))
    for path in sorted(PACKAGE.rglob("*.html")):
        tree = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
        texts = (text if isinstance(text, str) else text[0] for _, _, text in extract_from_ast(tree, ["tr"]))
        yield from filter(None, texts)


def update(code: str) -> None:
    path, catalogue = FOLDER / f"{code}.po", Catalog(code, project="drcli", fuzzy=False, header_comment="")
    if path.exists():
        with path.open("rb") as file:
            catalogue = pofile.read_po(file)
    catalogue.update(template(), no_fuzzy_matching=True, update_creation_date=False)
    pofile.write_po(written := io.BytesIO(), catalogue, width=0, no_location=True, ignore_obsolete=True)
    path.write_bytes(_PLACEHOLDERS.sub(b"", written.getvalue()).replace(b"drcli VERSION", b"drcli"))
    print(f"{path.name}: {sum(not message.string for message in catalogue if message.id)} messages to translate")


if __name__ == "__main__":
    for language in sys.argv[1:] or [path.stem for path in sorted(FOLDER.glob("*.po"))]:
        update(language)
