"""One variant's forecasts from its own past, each with the interval that it would have had."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from urbpipe.common.problems import counted
from urbpipe.methods.base import Method
from urbpipe.numerics import errors
from urbpipe.numerics.calibration import shipped_errors
from urbpipe.numerics.errors import ErrorModel, Kind
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.pipeline.select import select
from urbpipe.pipeline.variant import estimate
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Group, M, positions
from urbpipe.uncertainty.hindcast import Hindcasts, error_model, hindcast, launches, measurable, spread_of
from urbpipe.uncertainty.history import AreaHistory, History, TownHistory

LEVELS = (80, 95)
_YEARLY_STEP = 1.1
_HINDSIGHT = "used, and may have seen the years scored"


@dataclass(frozen=True)
class Trial:
    """The cases of one variant's areas, or of its towns."""

    variant: str
    kind: Kind
    data: Dataset
    cases: Hindcasts
    bounds: Floats
    """(lower, upper) × level × case. NaN where too few earlier errors were known."""

    def take(self, cases: Ints | Mask) -> Trial:
        return replace(self, cases=self.cases.take(cases), bounds=self.bounds[..., cases])

    def place(self, row: int) -> tuple[str, str | None, str]:
        """Area, city and name."""
        areas, cities = self.data.areas, self.data.cities
        if self.kind == "areas" or not cities:
            return areas.ids[row], None, areas.names[row] or areas.ids[row]
        code = cities.places.ids[row]
        return areas.ids[cities.area[row]], code, cities.places.names[row] or code


def histories(variant: Variant, data: Dataset, log: VariantLog) -> list[History[Any]]:
    """The observations of the variant's areas and towns. Raises the faults found in them."""
    selection, found = select(variant, data, log), list[History[Any]]()
    log.stop_if_failed()
    areas, area_rows = None, selection.areas
    if variant.settings.control or (variant.settings.has_areas and not variant.settings.sources.urban):
        log.warn(
            "Areas' totals are not backtested, as that needs the parent's projection as it stood at each "
            "launch. To try apportioning on later counts, cut the members' totals short with until.",
            kind="totals_not_backtested",
        )
    if variant.settings.sources.urban:
        estimates = estimate(variant, data, selection, log)
        log.stop_if_failed()
        if estimates is None:
            return []
        area_rows, given = estimates.rows, estimates.areas
        found.append(
            areas := AreaHistory(
                area_rows, given.shares, selection.area_methods, given.totals, given.redefined
            )
        )
    if source := data.cities:
        rows, counts = selection.cities, source.counts.series
        rows = rows[np.isin(source.area[rows], area_rows) & (counts.count[rows] > 0)]
        if len(rows):
            area = positions(source.area[rows], area_rows)
            found.append(TownHistory(rows, counts.take(rows), selection.city_methods, area, areas))
    return found


def trials(variant: Variant, data: Dataset, log: VariantLog, since: float) -> Iterator[Trial]:
    for history in histories(variant, data, log):
        found = []
        for group in history.groups:
            with log.reporting(group.keys):
                if tried := _try(log, history, group, since):
                    found.append(tried)
        if found:
            _warn_if_yearly(log, history)
            cases, bounds = zip(*found, strict=True)
            yield Trial(variant.name, history.kind, data, Hindcasts.joined(cases), np.concatenate(bounds, -1))


def _try(
    log: VariantLog, history: History[M], group: Group[M], since: float
) -> tuple[Hindcasts, Floats] | None:
    method, subject = group.method, [f"{group.method.name} for {history.kind}"]
    if not method.follows_trend:
        log.warn("Not backtested, as they rest on assumptions about the years after a launch", subject)
        return None
    cases = hindcast(history, group)
    if cases is None or not (wanted := cases.launch_year >= since).any():
        log.warn("No past launch has a later observation that these can forecast", subject)
        return None
    if not method.is_observed_trend:
        log.warn("The values that you gave are used, and may have been chosen with hindsight", subject)
    if getattr(method, "norm", "") is None:
        log.notes.append("The UN's norms have seen the years scored. norm: fit refits them at each launch.")
    if cases.shipped[wanted].all():
        log.warn(
            f"There is too little earlier data to refit on, so the shipped coefficients are {_HINDSIGHT}",
            subject,
        )
    else:
        if unfitted := int(cases.shipped[wanted].sum()):
            log.notes.append(
                f"{subject[0]} leaves out {counted(unfitted, 'early case')} with too little data to refit on."
            )
        cases, wanted = cases.take(~cases.shipped), wanted[~cases.shipped]
    scored = cases.take(wanted)
    return scored, _bounds(log, history.kind, method, scored, measurable(cases))


def _bounds(log: VariantLog, kind: Kind, method: Method, cases: Hindcasts, past: Hindcasts) -> Floats:
    """Each launch's intervals come from the errors known before its year began."""
    bounds, year = np.full((2, len(LEVELS), len(cases)), np.nan), cases.launch_year
    if not method.is_observed_trend:
        return bounds
    for each in np.unique(year):
        if model := error_model(kind, past, before=each - 0.5):
            bounds[..., year == each] = _within(kind, model, cases.take(year == each))
    if np.isnan(bounds).all() and (model := shipped_errors(kind, method.errors_key)):
        log.warn(
            f"There are too few earlier errors to measure, so the shipped intervals are {_HINDSIGHT}",
            [f"{method.name} for {kind}"],
        )
        return _within(kind, model, cases)
    return bounds


def _within(kind: Kind, model: ErrorModel, cases: Hindcasts) -> Floats:
    error = errors.quantile(model, errors.ends(LEVELS))[..., None] * spread_of(model, cases)
    return errors.bounds(kind, cases.forecast, error)


def _warn_if_yearly(log: VariantLog, history: History[M]) -> None:
    if np.nanmedian(np.diff(history.observed.time)) < _YEARLY_STEP:
        remedy = "Backtest on censuses" + (", or set recover: true" if history.kind == "areas" else "")
        log.warn(
            f"The {history.kind} have yearly figures. If those were interpolated between censuses, each "
            f"launch has seen the next census and the errors are too small. {remedy}."
        )
    if (step := launches(history.observed)[2]) > 1:
        log.notes.append(f"The {history.kind} give so many cases that one launch year in {step} is used.")
