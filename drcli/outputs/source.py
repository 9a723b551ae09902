"""What the report and the figures ask of a study."""

from __future__ import annotations

from typing import Protocol, Self

import pandas as pd

from ..data.dataset import Dataset
from ..settings import Settings


class Results(Protocol):
    """The tables of one dataset under one set of settings, by analysis and view."""

    data: Dataset
    settings: Settings

    def supports(self, name: str, view: str = "") -> bool: ...

    def table(self, name: str, view: str = "") -> pd.DataFrame: ...

    def with_share(self, share: bool) -> Self: ...

    def of_location(self, location: int) -> Self: ...
