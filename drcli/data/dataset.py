"""What `drcli.read` gives, and every analysis takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from .contents import contents
from .tables import Tables

Remembered = TypeVar("Remembered")


@dataclass(frozen=True, repr=False)
class Dataset(Tables):
    """Everything that `drcli.read` found."""

    @cached_property
    def _memory(self) -> dict[Hashable, Any]:
        return {}

    def remembered(self, key: Hashable, compute: Callable[[], Remembered]) -> Remembered:
        """A table, or a result that several tables rest on, computed once. It must not be changed."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    def __repr__(self) -> str:
        heading = f"<drcli.Dataset: {len(self.periods)} series, {len(self.rejected)} inputs rejected>"
        return "\n".join([heading, *contents(self)])
