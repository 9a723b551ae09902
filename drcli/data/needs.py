"""Which tables the analyses need. Each function gives what the data lack, or None if they are enough."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ..messages import phrases
from ..messages.catalogue import Message
from ..settings import Settings

if TYPE_CHECKING:
    from .series import Indicators
    from .tables import Tables

Need: TypeAlias = Callable[["Tables", Settings], Message | None]
_FOR_ONE_CENSUS = ("bgb", "preston-coale")


def _has_rows(*tables: Indicators) -> bool:
    return any((~table.rejected).any() for table in tables)


def periods(data: Tables, settings: Settings) -> Message | None:
    return None if len(data.periods) else phrases.NEEDS_PERIODS


def counts(data: Tables, settings: Settings) -> Message | None:
    return None if len(data.censuses) or len(data.deaths) or len(data.period_tables) else phrases.NEEDS_COUNTS


def any_table(data: Tables, settings: Settings) -> Message | None:
    without_ages = (data.completeness, data.mortality, data.summary, data.expected, data.delays, data.linked)
    return None if len(data.censuses) or len(data.deaths) or _has_rows(*without_ages) else periods(data, settings)


def census_and_deaths(data: Tables, settings: Settings) -> Message | None:
    return None if len(data.periods) or (len(data.censuses) and len(data.deaths)) else phrases.NEEDS_A_CENSUS


def censuses_for_ddm(data: Tables, settings: Settings) -> Message | None:
    if set(_FOR_ONE_CENSUS) & set(settings.ddm.method):
        return census_and_deaths(data, settings)
    return None if len(data.periods) else phrases.NEEDS_A_CENSUS


def values_to_classify(data: Tables, settings: Settings) -> Message | None:
    is_enough = len(data.periods) or len(data.lone_censuses) or _has_rows(data.completeness)
    return None if is_enough else phrases.NEEDS_VALUES


def yearly_source(data: Tables, settings: Settings) -> Message | None:
    from_censuses = len(data.periods) or (len(data.censuses) and len(data.deaths))
    from_totals = _has_rows(data.summary, data.expected, data.linked)
    from_the_un = data.countries and (len(data.deaths) or _has_rows(data.delays))
    return None if from_censuses or from_totals or from_the_un else phrases.NEEDS_YEARLY_SOURCE


def mortality(data: Tables, settings: Settings) -> Message | None:
    return None if _has_rows(data.mortality) or data.countries else phrases.NEEDS_MORTALITY


def delays(data: Tables, settings: Settings) -> Message | None:
    return None if _has_rows(data.delays) else phrases.NEEDS_DELAYS


def linked_lists(data: Tables, settings: Settings) -> Message | None:
    return None if _has_rows(data.linked) else phrases.NEEDS_LINKED
