"""Forecasts launched from past observations, set against later ones, and the errors that they measure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from urbpipe.numerics import errors
from urbpipe.numerics.errors import ErrorModel, Kind
from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year
from urbpipe.stages.shared.results import Group, M
from urbpipe.uncertainty.history import History

LONGEST_HORIZON = 50
MOST_CASES = 1_000_000
_MEASURED_HORIZONS = (5, 30)
# An error model's few parameters gain nothing from more.
_MOST_MEASURED = 30_000


@dataclass(frozen=True)
class Hindcasts:
    """One entry a case. Values are shares urban (0 to 1) or persons."""

    row: Ints
    launch: Floats
    target: Floats
    forecast: Floats
    observed: Floats
    features: Floats
    shipped: Mask
    """There was too little to refit on, so the forecast uses the shipped coefficients."""

    @classmethod
    def joined(cls, parts: Sequence[Hindcasts]) -> Hindcasts:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def take(self, cases: Ints | Mask) -> Hindcasts:
        return Hindcasts(*(getattr(self, each.name)[cases] for each in fields(self)))

    def __len__(self) -> int:
        return len(self.row)

    @property
    def horizon(self) -> Floats:
        return self.target - self.launch

    @property
    def launch_year(self) -> Floats:
        return calendar_year(self.launch)


def hindcast(history: History[M], group: Group[M]) -> Hindcasts | None:
    """Every case that the group's method can forecast, refitted for each launch year. None if none."""
    place, time, _ = launches(history.observed)
    own = np.isin(history.rows[place], group.rows)
    # Cities that are forecast together would otherwise see counts from later in the year.
    batch = time if getattr(group.method, "pools", False) else np.floor(time)
    parts = []
    for each in np.unique(batch[own]):
        method = history.refitted(group.method, float(each))
        if method or not group.method.fits:
            now = own & (batch == each)
            parts.append(_launch(history, method or group.method, place[now], time[now], method is None))
    return Hindcasts.joined(parts) if any(parts) else None


def launches(observed: Series) -> tuple[Ints, Floats, int]:
    """Place and time of each year's last observation that has one before it and one to forecast.

    If those would make too many cases, only every nth launch year is kept, and n is returned too.
    """
    time, following = observed.time[:, 1:-1], observed.time[:, 2:]
    place, column = np.nonzero((np.floor(following) > np.floor(time)) & (following <= time + LONGEST_HORIZON))
    time = time[place, column]
    last_reached = observed.interval_at(observed.time + LONGEST_HORIZON) % observed.time.shape[1]
    step = int((last_reached[place, column + 1] - column).sum()) // MOST_CASES + 1
    kept = np.isin(np.floor(time), np.unique(np.floor(time))[::step])
    return place[kept], time[kept], step


def _launch(history: History[M], method: M, places: Ints, times: Floats, shipped: bool) -> Hindcasts:
    years = int(times[0]) + np.arange(LONGEST_HORIZON + 2)
    observed = history.observed.take(places)
    # The path starts from the observation itself, which need not fall on 1 July.
    path = Series(np.maximum(years, times[:, None]), history.forecast(method, places, times, years))
    path.value[:, 0] = observed.until(times).last_value
    forecast, ahead = path.linear(observed.time), observed.time - times[:, None]
    scored = np.isfinite(forecast) & history.comparable(places, times)
    index, column = np.nonzero((ahead > 0) & (ahead <= LONGEST_HORIZON) & scored)
    return Hindcasts(
        row=history.rows[places][index],
        launch=times[index],
        target=observed.time[index, column],
        forecast=forecast[index, column],
        observed=observed.value[index, column],
        features=history.features(places, times)[index],
        shipped=np.full(len(index), shipped),
    )


def measurable(cases: Hindcasts) -> Hindcasts:
    """The cases that error models rest on, in an order that no file's order of rows can change."""
    cases = cases.take((cases.horizon >= _MEASURED_HORIZONS[0]) & (cases.horizon <= _MEASURED_HORIZONS[1]))
    return cases.take(np.lexsort((cases.forecast, cases.observed, cases.launch, cases.target)))


def error_model(kind: Kind, cases: Hindcasts, before: float = np.inf) -> ErrorModel | None:
    """From the `measurable` cases whose outcomes were known `before` a time. None if they are too few."""
    known = int(np.searchsorted(cases.target, before))
    cases = cases.take(np.arange(0, known, known // _MOST_MEASURED + 1))
    error = errors.error_of(kind, cases.forecast, cases.observed)
    return errors.fit(error, cases.horizon, cases.features, cases.target)


def spread_of(model: ErrorModel, cases: Hindcasts) -> Floats:
    return errors.spread(model, cases.horizon[:, None], cases.features)[:, 0]


def with_correlation(model: ErrorModel, cases: Hindcasts, home: Ints) -> ErrorModel:
    """The model, with the correlation between areas' errors. `home` is each area's region."""
    standard = errors.error_of("areas", cases.forecast, cases.observed) / spread_of(model, cases)
    within, between = errors.correlation(standard, cases.launch, cases.horizon, cases.row, home[cases.row])
    return replace(model, within=within, between=between)
