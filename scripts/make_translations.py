"""Gather the messages that people read, and bring each catalogue up to date: `make translations`.

With a language's code as its argument, it starts that language's catalogue.
"""

from __future__ import annotations

import ast
import io
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import jinja2
from babel.messages import Catalog, pofile
from jinja2.ext import extract_from_ast

from drcli.messages.language import FOLDER, NOTE

PACKAGE = FOLDER.parents[1]
# Headers that Babel fills with dates or made-up names, and its guesses of the messages' format.
_PLACEHOLDERS = re.compile(
    rb'("(Report-Msgid|POT-Creation|PO-Revision|Last-Transl|Language-Team|Generated-By)|#, python-).*\n'
)
_NOTING = ("say", "warn", "skip")


class Message(NamedTuple):
    text: str | tuple[str, str]  # a pair is a singular and a plural
    kind: str  # the function that was given it


def _text(node: ast.AST, module: ModuleType, scope: ast.AST) -> str:
    """An expression's text, with {} for whatever is not known until it runs."""
    if isinstance(node, ast.Constant):
        return str(node.value)
    if isinstance(node, ast.JoinedStr):
        return "".join(_text(part, module, scope) for part in node.values)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return _text(node.left, module, scope) + _text(node.right, module, scope)
    if isinstance(node, ast.FormattedValue):
        return (
            _text(node.value, module, scope) if isinstance(node.value, ast.Name) and node.value.id.isupper() else "{}"
        )
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        found = getattr(getattr(module, node.value.id, None), node.attr, None)
        return found if isinstance(found, str) else "{}"
    if isinstance(node, ast.Name):
        if isinstance(found := getattr(module, node.id, None), str):
            return found
        for own in (step for step in ast.walk(scope) if isinstance(step, ast.Assign)):
            names, values = (
                part.elts if isinstance(part, ast.Tuple) else [part] for part in (own.targets[0], own.value)
            )
            for name, value in zip(names, values, strict=False):
                if getattr(name, "id", None) == node.id:
                    return _text(value, module, scope)
    return "{}"


def _in_source(path: Path) -> Iterator[Message]:
    module = import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"))
    tops = ast.parse(path.read_text(encoding="utf-8")).body
    for scope in (own for top in tops for own in (top.body if isinstance(top, ast.ClassDef) else [top])):
        for call in (node for node in ast.walk(scope) if isinstance(node, ast.Call) and node.args):
            name, first = getattr(call.func, "id", getattr(call.func, "attr", "")), call.args[0]
            if name in ("tr", "later") and isinstance(first, ast.Constant):
                yield Message(str(first.value), name)
            elif name == "trn":
                yield Message((ast.literal_eval(first), ast.literal_eval(call.args[1])), name)
            elif name == "noted" or (name in _NOTING and len(call.args) > 1 and isinstance(call.func, ast.Attribute)):
                text = re.sub(r"\{[^}]*\}", "{}", _text(call.args[name != "noted"], module, scope))
                yield from [Message(text, name)] * bool(re.search("[a-z]", text))


def messages() -> list[Message]:
    found = [own for path in sorted(PACKAGE.rglob("*.py")) if path.stem != "__main__" for own in _in_source(path)]
    for path in sorted(PACKAGE.rglob("*.html")):
        tree = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
        texts = (text if isinstance(text, str) else text[0] for _, _, text in extract_from_ast(tree, ["tr"]))
        found += [Message(text, "tr") for text in texts if text]
    return found


def template() -> Catalog:
    catalogue = Catalog()
    for text, kind in messages():
        catalogue.add(text, context=NOTE if kind in (*_NOTING, "noted") else None).flags.clear()
    return catalogue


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
