"""A dataset on the latest boundaries. A change that cannot be made raises `InputError`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import InputError, Log, listing
from urbpipe.numerics.series import Floats, Mask
from urbpipe.scenario.model import Interpolation
from urbpipe.sources.dataset import CityCounts, Dataset, Observed, Regions
from urbpipe.sources.faults import Faults
from urbpipe.stages.restate.editing import rewritten, without_areas, without_cities
from urbpipe.stages.restate.ledger import Change, Figures, Ledger, stacked


def restate_cities(source: CityCounts, changes: Sequence[Change], log: Log) -> CityCounts:
    """`changes` are in the order of time."""
    ledger = Ledger(source.places, Figures(source.counts), Figures(None), Figures(None), Interpolation(), log)
    restated_before, gone = _apply(ledger, changes, source.faults)
    source = replace(
        source,
        counts=_written(ledger.totals, ledger, changes) or source.counts,
        uncounted_before=source.uncounted_before & (restated_before == 0),
        restated_before=restated_before,
    )
    return without_cities(source, gone)


def restate_areas(data: Dataset, changes: Sequence[Change], rules: Interpolation, log: Log) -> Dataset:
    """`changes` are in the order of time."""
    ledger = Ledger(data.areas, Figures(data.totals), Figures(data.shares), Figures(data.urban), rules, log)
    restated_before, gone = _apply(ledger, changes, data.faults)
    data = replace(
        data,
        totals=_written(ledger.totals, ledger, changes),
        shares=_written(ledger.shares, ledger, changes),
        urban=data.urban and _written(ledger.urban, ledger, changes),
        regions=data.regions and _inherited(data, data.regions, changes),
        cities=data.cities and _rehoused(data, data.cities, changes, gone),
        restated_before=restated_before,
    )
    return without_areas(data, gone)


def _apply(ledger: Ledger, changes: Sequence[Change], faults: Faults) -> tuple[Floats, Mask]:
    """Returns the year before which each place is restated, and the places that are no more."""
    years: dict[int, list[float]] = defaultdict(list)
    for change in changes:
        for row in change.rows:
            if change.year in years[row]:
                name = ledger.places.label(row)
                raise change.refusal(f"{name} is in two changes of {change.year}. Write them as one")
            years[row].append(change.year)
    # A count that was dropped as faulty would spoil the other places too.
    if problems := faults.problems(np.array(list(years)), ledger.places.label):
        raise InputError(*problems)
    restated_before, gone = np.zeros(len(ledger.places)), np.zeros(len(ledger.places), bool)
    failed, spoilt = Log(), set[int]()
    for change in changes:
        known = len(failed.problems)
        if is_sound := spoilt.isdisjoint(change.rows):
            until = {row: min([np.inf, *(y for y in years[row] if y > change.year)]) for row in change.rows}
            with failed.collecting():
                ledger.apply(change, until)
        if not is_sound or len(failed.problems) > known:
            spoilt.update(change.rows)
        gone[change.before], gone[change.into], restated_before[change.into] = True, False, change.year
    failed.stop_if_failed()
    return restated_before, gone


def _written(figures: Figures, ledger: Ledger, changes: Sequence[Change]) -> Observed | None:
    if not figures.edited:
        return figures.source
    rows, fresh = np.array(list(figures.edited)), stacked(list(figures.edited.values()))
    return rewritten(figures.source, rows, fresh, len(ledger.places), changes[0].mark)


def _inherited(data: Dataset, regions: Regions, changes: Sequence[Change]) -> Regions:
    """A new area that is in no region joins those of the areas that it came from."""
    homes: dict[int, frozenset[int]] = defaultdict(frozenset)
    concerned = np.zeros(len(data.areas), bool)
    concerned[[row for change in changes for row in change.rows]] = True
    for region, its in enumerate(regions.members):
        for row in its[concerned[its]].tolist():
            homes[row] |= {region}
    members = list(regions.members)
    for change in changes:
        choices = {homes[row] for row in change.before if homes[row]}
        for row in (row for row in change.into if choices and not homes[row]):
            if len(choices) > 1:
                cause = f"{data.areas.label(row)} comes from areas of different regions"
                raise change.refusal(f"{cause}. List it under its own in sources.regions")
            (homes[row],) = choices
            for region in homes[row]:
                members[region] = np.union1d(members[region], [row])
    return replace(regions, members=members)


def _rehoused(data: Dataset, cities: CityCounts, changes: Sequence[Change], gone: Mask) -> CityCounts:
    """The cities of an area that is no more pass to its one successor."""
    area, last = cities.area.copy(), {row: change for change in changes for row in change.before}
    for change in changes:
        held = np.isin(area, [row for row in change.before if gone[row] and last[row] is change])
        if held.any() and len(change.into) > 1:
            names = listing([*map(cities.places.label, np.flatnonzero(held).tolist())], 5)
            heirs = " or ".join(map(data.areas.label, change.into))
            cause = f"The area of {names} ends in {change.year}"
            raise change.refusal(f"{cause}. In sources.cities, list each under {heirs}")
        area[held] = change.into[0]
    return replace(cities, area=area)
