"""The keys `boundaries` and `definitions`: the places that they name, and the dataset that they lead to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import Log, Mark, did_you_mean, listing, refuse
from urbpipe.numerics.series import Ints
from urbpipe.pipeline.naming import NO_ROWS, cities_called, city_code, find
from urbpipe.pipeline.variant import open_log
from urbpipe.scenario.changes import BoundaryChange
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.restate.boundaries import restate_areas, restate_cities
from urbpipe.stages.restate.definitions import Entry, redefine
from urbpipe.stages.restate.ledger import Change
from urbpipe.stages.shared.log import VariantLog


def restated(variant: Variant, data: Dataset) -> Dataset:
    """What there is to say joins the dataset's own log."""
    settings = variant.settings
    if data.unread or not (settings.boundaries or settings.definitions):
        return data
    log, changed = open_log(variant, data), data
    with log.collecting():
        changed = _on_latest_boundaries(variant, data, log)
    if settings.definitions and not settings.sources.urban:
        log.warn("definitions is not used without sources.urban.", kind="unused_key")
    elif changed.totals and log.problems == data.log.problems:
        # As with overrides, the narrower an entry, the later it is laid on.
        entries = sorted(_entries(variant, changed, log), key=lambda each: (-len(each.rows), each.name))
        _warn_of_parents_unchanged(changed, entries, log)
        changed = redefine(changed, entries, settings.interpolate, log) if entries else changed
    said = Log(log.problems, log.cautions, log.notes)
    if log.problems != data.log.problems:
        # The areas' other faults would only be the effects of these.
        return replace(data, log=said, unread=frozenset({"total", "urban"}))
    return replace(changed, log=said)


def _on_latest_boundaries(variant: Variant, data: Dataset, log: VariantLog) -> Dataset:
    settings, changed, unknown = variant.settings, data, Log()
    of_areas, of_cities = list[Change](), list[Change]()
    for index, entry in sorted(enumerate(settings.boundaries or ()), key=lambda pair: pair[1].year):
        with unknown.collecting():
            is_of_areas, change = _resolved(data, entry, log.mark("boundaries", index))
            (of_areas if is_of_areas else of_cities).append(change)
    unknown.stop_if_failed()
    if of_cities and data.cities:
        changed = replace(data, cities=restate_cities(data.cities, of_cities, log))
    if of_areas:
        _warn_of_parents_across(data, of_areas, log)
        changed = restate_areas(changed, of_areas, settings.interpolate, log)
    for key in ("country", "areas", "exclude", "control", "overrides", "definitions"):
        given = getattr(settings, key) or ()
        for text in [given] if isinstance(given, str) else given:
            if changed is not data and _is_known(data, text) and not _is_known(changed, text):
                log.error(
                    log.mark(key), f"{key}: {text} ends under boundaries. Name the places that it became."
                )
    return changed


def _with_own_rows(data: Dataset) -> list[tuple[int, Ints]]:
    pairs = zip(data.regions.own_row, data.regions.members, strict=True) if data.regions else ()
    return [(row, members) for row, members in pairs if row is not None]


def _warn_of_parents_across(data: Dataset, changes: list[Change], log: VariantLog) -> None:
    """A parent's own counts are not restated with its members', and a control would impose their trend."""
    parents, named = _with_own_rows(data), []
    placed = np.concatenate([NO_ROWS, *(members for _, members in parents)])
    for change in changes:
        moved = np.intersect1d([*change.before, *change.into], placed)
        declared = {row for each in changes if each.year == change.year for row in (*each.before, *each.into)}
        named += [
            f"{data.areas.label(row)} in {change.year}"
            for row, members in parents
            if row not in declared and 0 < np.isin(moved, members).sum() < len(moved)
        ]
    cause = "A change moves people between parents, whose own counts are not restated"
    log.warn(f"{cause}. Unless they already are, add an entry to boundaries for", named, "unrestated_parent")


def _warn_of_parents_unchanged(data: Dataset, entries: list[Entry], log: VariantLog) -> None:
    redefined = np.concatenate([NO_ROWS, *(each.rows for each in entries)])
    rows = [
        row
        for row, members in _with_own_rows(data)
        if row not in redefined
        and np.isin(members, redefined).any()
        and any(source.series.count[row] for source in (data.shares, data.urban) if source)
    ]
    cause = (
        "A member is redefined, but its parent's own urban figures keep the jump, which a control passes on"
    )
    remedy = "Remove those figures, or give the parent an entry"
    log.about("unrestated_parent", f"{cause}. {remedy}", data.areas, np.array(rows, int))


def _is_known(data: Dataset, text: str) -> bool:
    return bool(
        _areas(data, text) or _cities(data, text) or (data.regions and data.regions.places.find(text))
    )


def _areas(data: Dataset, text: str) -> Sequence[int]:
    """The areas of towns on their own have no figures to restate."""
    rows = data.areas.find(text) if data.totals else []
    return [row for row in rows if not data.aggregate[row]] or rows


def _cities(data: Dataset, text: str) -> Sequence[int]:
    return cities_called(data, data.cities, text) if data.cities else []


def _resolved(data: Dataset, entry: BoundaryChange, mark: Mark) -> tuple[bool, Change]:
    """And whether it is of areas, which come before cities of the same names."""
    names = [*entry.before, *entry.into]
    found = {text: _areas(data, text) for text in names}
    if not (is_of_areas := all(found.values())):
        found = {text: _cities(data, text) for text in names}
    for text in (text for text in names if not found[text] and not _areas(data, text)):
        kinds = ([data.areas] if data.totals else []) + ([data.cities.places] if data.cities else [])
        known = (name for places in kinds for name in (*places.ids, *places.names) if name)
        remedy = did_you_mean(text, known, "Add its counts; or, if it was never counted, leave it out.")
        raise refuse(mark, f"boundaries: {text} is no area or city with counts in the sources. {remedy}")
    if not all(found.values()):
        raise refuse(mark, f"boundaries: {listing(list(found))} mix areas and cities. Give each a change.")
    for text, rows in found.items():
        if len(rows) > 1:
            codes = [data.areas.ids[row] if is_of_areas else city_code(data, row) for row in rows]
            raise refuse(mark, f"boundaries: Several places are called {text}. Use a code: {listing(codes)}.")
    before, into = ([found[text][0] for text in side] for side in (entry.before, entry.into))
    if len(set(before)) < len(before) or len(set(into)) < len(into):
        raise refuse(mark, "boundaries: A place is named twice in one list. Keep one.")
    if len(before) == 1 and before == into:
        raise refuse(
            mark, f"boundaries: {names[0]} only becomes itself. Add the places that it gave or took."
        )
    return is_of_areas, Change(entry.year, before, into, mark)


def _entries(variant: Variant, data: Dataset, log: VariantLog) -> Iterator[Entry]:
    regions = data.regions
    own_rows = list(regions.own_row) if regions else []
    for text, changes in (variant.settings.definitions or {}).items():
        if not (named := find(data, text, ("definitions", text), log)):
            continue
        mark, region = log.mark("definitions", text), named.region
        if region is None and named.areas[0] in own_rows:
            region = own_rows.index(named.areas[0])
        if region is None or not regions:
            yield Entry(text, changes, mark, named.areas, int(named.areas[0]), NO_ROWS)
            continue
        members = regions.members[region]
        within = [
            row
            for row, its in zip(own_rows, regions.members, strict=True)
            if row is not None and len(its) and np.isin(its, members).all()
        ]
        yield Entry(text, changes, mark, np.union1d(members, within).astype(int), own_rows[region], members)
