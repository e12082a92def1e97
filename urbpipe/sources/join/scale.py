"""Whether sources agree in size, which is how a wrong unit or an unnoticed sum shows."""

from collections.abc import Mapping, Sequence

import numpy as np

from urbpipe.common.problems import Log
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.sources.figures import Figures
from urbpipe.sources.join.stacking import Placed

_SAMPLE = 500
_FAR = 100  # beyond any error of estimate, and well short of 1,000
_TINY = 1.05e-3
_MANY = 10
_SUM_TOLERANCE = 5e-4


def check_scales(placed: Mapping[str, Sequence[Placed]], log: Log) -> bool:
    """Whether all is well."""
    problems = len(log.problems)
    urban, cities = placed.get("urban", ()), placed.get("cities", ())
    totals = [part for part in (*placed.get("total", ()), *urban) if len(part.figures("population"))]
    parts_of_totals = [(urban, "urban"), (cities, "population")]
    for parts, role in [(totals, "population"), *parts_of_totals]:
        for part in parts[1:]:
            ratio = _ratios(part.figures(role), parts[0].figures(role))
            if len(ratio) and not 1 / _FAR < np.median(ratio) < _FAR:
                log.error(part.reading.mark, _disagreement(part, parts[0], float(np.median(ratio))))
    if totals and len(log.problems) == problems:
        for parts, role in parts_of_totals:
            for part in parts:
                _check_part_of_total(part, role, totals[0], log)
    return len(log.problems) == problems


def _check_part_of_total(part: Placed, role: str, total: Placed, log: Log) -> None:
    own = part.reading.figures[role]
    area = part.area[part.reading.area_of[own.place]]
    ratio = _ratios(Figures(area, own.time, own.value, own.row), total.figures("population"))
    if not len(ratio):
        return
    if np.median(ratio) > 3:
        log.error(part.reading.mark, _disagreement(part, total, float(np.median(ratio))))
    elif ratio.max() < _TINY:
        message = _disagreement(part, total, float(np.median(ratio)))
        # So small a part can be true: of a few villages, or where the user has given both units.
        stated = all(all(each.reading.proposal.unit_reasons.values()) for each in (part, total))
        if not stated and (role == "urban" or len(np.unique(area)) >= _MANY):
            log.error(part.reading.mark, message)
        elif role == "urban":
            log.warn(message)


def _disagreement(part: Placed, other: Placed, ratio: float) -> str:
    size = f"{ratio:,.0f} times" if ratio > 1 else f"1/{1 / ratio:,.0f} of"
    ours, theirs = (_with_unit(each) for each in (part, other))
    cause = f"The figures of {ours} are about {size} those of {theirs}"
    return f"{cause}. One may be in thousands: set `unit` on each."


def _with_unit(part: Placed) -> str:
    names = [unit for (measure, _), unit in part.reading.layout.unit.items() if measure != "percent_urban"]
    return f"{part.reading.name} (read as {names[0]})"


def _ratios(own: Figures, other: Figures) -> Floats:
    """Some of the figures over the other's for the same place, at the nearest time that it covers."""
    own = own.take((own.value > 0) & np.isin(own.place, other.place[other.value > 0]))
    own = own.take(np.arange(0, len(own), len(own) // _SAMPLE + 1))
    places, row = np.unique(own.place, return_inverse=True)
    other = other.take(np.isin(other.place, places) & (other.value > 0))
    if not len(own):
        return np.empty(0)
    series = Series.from_records(np.searchsorted(places, other.place), other.time, other.value, len(places))
    series = series.take(row)
    # A town may grow a hundredfold in a century, so distant times say nothing.
    near = (own.time > series.first_time - 30) & (own.time < series.last_time + 30)
    return np.asarray(own.value / series.nearest_inside(own.time[:, None])[:, 0])[near]


def apparent_sums(totals: Series, aggregate: Mask) -> Ints:
    """A country listed above its provinces has no mark of an aggregate but its size."""
    rows = np.flatnonzero(~aggregate & (totals.count > 0))
    if len(rows) < 3:
        return rows[:0]
    ends = np.array([totals.value[rows, 0], totals.last_value[rows]])
    largest = np.argmax(ends[1])
    same_times = np.ptp(totals.first_time[rows]) == np.ptp(totals.last_time[rows]) == 0
    if same_times and (np.abs(ends.sum(axis=1) / ends[:, largest] - 2) <= _SUM_TOLERANCE).all():
        return rows[[largest]]
    # Round figures and single counts add up by chance.
    telling = (totals.count[rows] > 1) & (ends % 100 != 0).all(axis=0) & (ends[0] != ends[1])
    return np.asarray(rows[telling & (_sums_those_after(ends) | _sums_those_after(ends[:, ::-1])[::-1])])


def _sums_those_after(counts: Floats) -> Mask:
    """By column, whether two or more of the next add up to it, to the person, in every row."""
    running = np.cumsum(counts, axis=1)
    last = np.searchsorted(running[0], running[0] + counts[0] - 0.01).clip(max=counts.shape[1] - 1)
    adds_up = (np.abs(running[:, last] - running - counts) < 0.01).all(axis=0)
    return np.asarray(adds_up & (last > np.arange(len(last)) + 1))
