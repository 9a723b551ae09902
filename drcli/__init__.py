"""drcli: the completeness of death registration, from censuses and registered deaths.

>>> import drcli
>>> data = drcli.read("filelist.txt")
>>> drcli.icse(data)
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .messages.problems import DrcliError, InputError, InputWarning, OutputError, Problem, SettingsError

if TYPE_CHECKING:
    from .api import (
        annual,
        check,
        classify,
        dcmd,
        ddm,
        delays,
        describe,
        errors,
        estimate,
        icse,
        lifetable,
        linked,
        plot,
        prepare,
        read,
        run,
        simulate,
        tidy,
        verdicts,
    )
    from .data.dataset import Dataset
    from .study.samples import init

__version__ = "0.2.0"
__all__ = [
    "Dataset", "DrcliError", "InputError", "InputWarning", "OutputError", "Problem", "SettingsError",
    "annual", "check", "classify", "dcmd", "ddm", "delays", "describe", "errors", "estimate", "icse", "init",
    "lifetable", "linked", "plot", "prepare", "read", "run", "simulate", "tidy", "verdicts",
]  # fmt: skip
_MODULES = {"Dataset": "data.dataset", "init": "study.samples"}


def __getattr__(name: str) -> Any:
    """Load pandas and the methods only when they are wanted, so that `drcli --help` is instant."""
    if name not in __all__:
        raise AttributeError(f"module 'drcli' has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES.get(name, 'api')}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
