"""The figures that changed in a source, by place and date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from urbpipe.diff.alignment import at_once, on_common_codes
from urbpipe.diff.differences import Differences
from urbpipe.diff.findings import Figure, Figures
from urbpipe.diff.scope import Scope, Tolerance, VariantPair
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.store import given
from urbpipe.store.rows import NULL, Labels
from urbpipe.store.stored_run import Run

_TOP = 10
_KEY = ("area", "city", "measure")
_DAYS = 2**21  # more than lie between the first year and the last
# A small change in a cause can have a large effect, so the tolerance for results does not apply.
_EXACT = Tolerance(1e-12, 0)


@dataclass(frozen=True)
class _Given:
    texts: dict[str, Labels]
    numbers: dict[str, Floats]

    @property
    def place(self) -> Ints:
        area, city = self.texts["area"], self.texts["city"]
        return area.codes.astype(np.int64) * (len(city.texts) + 1) + city.codes + 1

    @property
    def key(self) -> Ints:
        measure, day = self.texts["measure"], np.rint(self.numbers["time"] * 366).astype(np.int64)
        return np.asarray((self.place * len(measure.texts) + measure.codes) * _DAYS + day)

    def at(self, column: str, rows: Ints) -> Floats:
        """A row of -1 has no figure."""
        return np.append(self.numbers[column], np.nan)[rows]

    def within(self, scope: Scope) -> Mask:
        if scope.places is None:
            return np.ones(len(self.numbers["time"]), bool)
        return self.texts["area"].among(scope.places["area"]) | self.texts["city"].among(scope.places["city"])


def why_unknown(run: Run) -> str | None:
    """Why this run cannot say which figures it was given."""
    if "given" not in run.manifest:
        return "was stored without its input figures"
    return "has a damaged given.pq" if given.damage(run) else None


def of_sources(found: Differences, pair: VariantPair, changed: set[str]) -> Iterator[Figures]:
    for source in sorted(changed):
        old, new = _read(found, pair, source)
        was, now = _paired(old, new, found.scope)
        before, after = old.at("value", was), new.at("value", now)
        are_counts = np.zeros(len(was), bool)
        if not all(np.isnan(side.numbers["urban"]).all() for side in (old, new)):
            counts = old.at("urban", was), new.at("urban", now)
            are_counts = (~np.isnan(counts[0]) | (was < 0)) & (~np.isnan(counts[1]) | (now < 0))
            before, after = np.where(are_counts, counts[0], before), np.where(are_counts, counts[1], after)
        moved = np.flatnonzero(_EXACT.exceeded(before, after))
        with np.errstate(all="ignore"):  # those added or removed come last
            size = np.nan_to_num(np.abs(np.log(after[moved] / before[moved])), nan=-1)
        top = np.flatnonzero(size >= np.partition(size, -_TOP)[-_TOP]) if len(size) > _TOP else slice(None)
        largest = []
        for at in moved[top][np.argsort(-size[top], kind="stable")[:_TOP]]:
            side, row = (new, now[at]) if now[at] >= 0 else (old, was[at])
            area, city, name, measure = (
                None if (code := side.texts[each].codes[row]) == NULL else side.texts[each].texts[code]
                for each in ("area", "city", "name", "measure")
            )
            assert area is not None and measure is not None
            measure = measure.replace("percent_", "") if are_counts[at] else measure
            values = float(before[at]), float(after[at])
            largest.append(Figure(area, city, name, measure, spell(side.numbers["time"][row]), *values))
        if largest:
            yield Figures(source, len(moved), tuple(largest))


def _read(found: Differences, pair: VariantPair, source: str) -> tuple[_Given, _Given]:
    """With codes that mean the same on both sides."""
    old, new = at_once(
        lambda: _Given(*given.read(found.old, pair.old, source)),
        lambda: _Given(*given.read(found.new, pair.new, source)),
    )
    areas = old.texts["area"]
    old.texts["area"] = Labels(areas.codes, [found.scope.renamed.get(area, area) for area in areas.texts])
    for name in _KEY:
        old.texts[name], new.texts[name] = on_common_codes(old.texts[name], new.texts[name])
    return old, new


def _paired(old: _Given, new: _Given, scope: Scope) -> tuple[Ints, Ints]:
    """Each side's row, or -1, for every figure that may differ, in the places that both have."""
    same_keys = (np.array_equal(old.texts[name].codes, new.texts[name].codes) for name in _KEY)
    if all(same_keys) and np.array_equal(old.numbers["time"], new.numbers["time"]):
        differs = old.numbers["value"] != new.numbers["value"]
        rows = np.flatnonzero((differs | ~np.isnan(new.numbers["urban"])) & new.within(scope))
        return rows, rows
    was = np.flatnonzero(old.within(scope) & np.isin(old.place, new.place))
    now = np.flatnonzero(new.within(scope) & np.isin(new.place, old.place))
    distinct, position = np.unique(np.concatenate([old.key[was], new.key[now]]), return_inverse=True)
    paired = np.full((2, len(distinct)), -1)
    paired[0, position[: len(was)]], paired[1, position[len(was) :]] = was, now
    return paired[0], paired[1]
