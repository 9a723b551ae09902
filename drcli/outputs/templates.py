"""The templates of HTML pages. Every value is escaped, so that a user's label never becomes markup."""

from __future__ import annotations

import jinja2

from ..messages.language import tr


def environment(package: str) -> jinja2.Environment:
    """Jinja's environment for the files in the folder `templates` of `package`."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["tr"] = tr
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":"), "allow_nan": False}
    return templates
