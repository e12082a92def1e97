"""A run's places: those that a user means, and those that another run or a table calls otherwise."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from urbpipe.common.problems import did_you_mean, refuse
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.countries import identify
from urbpipe.sources.extract.roster import Roster
from urbpipe.sources.join.matching import Index, Register
from urbpipe.store.rows import NULL
from urbpipe.store.specs import NAMED_IN
from urbpipe.store.stored_run import Run, read_labels

Names = dict[str, str | None]
"""By identifier."""


def places_of(run: Run, kind: str) -> Names:
    """Its areas, regions or cities, in any variant. Towns alone have areas too, but without names."""
    table = "cities" if kind == "area" and "areas" not in run.tables else NAMED_IN[kind]
    places: Names = {}
    for variant in run.variants if table in run.tables else ():
        ids, names = (read_labels(run, table, variant, each) for each in (kind, "name"))
        starts = np.flatnonzero(np.diff(ids.codes, prepend=NULL))  # a place's rows lie together
        for code, name in zip(ids.codes[starts].tolist(), names.codes[starts].tolist(), strict=True):
            places[ids.texts[code]] = names.texts[name] if name != NULL and table == NAMED_IN[kind] else None
    return places


def find_places(text: str, runs: Sequence[Run]) -> dict[str, frozenset[str]]:
    """The area or region with this code or name, with the region's members; failing that, the cities."""
    ids: dict[str, set[str]] = {kind: set() for kind in NAMED_IN}
    spellings: list[str] = []
    for kinds in (("area", "region"), ("city",)):
        for run, kind in itertools.product(runs, kinds):
            known = places_of(run, kind)
            ids[kind].update(called(text, known, may_be_countries=kind == "area"))
            spellings += [name or code for code, name in known.items()]
        if any(ids.values()):
            break
    else:
        remedy = did_you_mean(text, spellings, "Give its identifier or name.")
        raise refuse(None, f"Neither run has an area, region or city {text}. {remedy}")
    for record in (record for run in runs for record in run.manifest["variants"].values()):
        ids["area"].update(*(record["members"].get(region, ()) for region in ids["region"]))
    return {kind: frozenset(codes) for kind, codes in ids.items()}


def called(text: str, known: Names, may_be_countries: bool) -> list[str]:
    """As a scenario's `country` would find them."""
    codes, names = list(known), list(known.values())
    countries = identify(codes, names) if may_be_countries else None
    return [codes[row] for row in Index(codes, names, countries or ()).find(text)]


def counterparts(areas: Names, ids: Sequence[str], names: Sequence[str | None]) -> Ints:
    """Each area's position among the others, or -1, as a scenario's sources would be matched."""
    register = Register()
    register.add(_roster(ids, names))
    return register.match(_roster(list(areas), list(areas.values())))


def _roster(ids: Sequence[str], names: Sequence[str | None]) -> Roster:
    return Roster(ids, names, np.zeros(len(ids), int), np.zeros(len(ids), bool))


def renamed_areas(old: Run, new: Run) -> dict[str, str]:
    """The new identifier of each area whose old one has gone: 8 for 008, say, or KEN for 404."""
    before, after = places_of(old, "area"), places_of(new, "area")
    ids = list(after)
    if not (before.keys() - after.keys() and after.keys() - before.keys()):
        return {}
    # A lone area that no source names goes by its scenario's name.
    if len(before) == len(after) == 1 and old.name in before and new.name in after:
        return dict.fromkeys(before, ids[0])
    rows = counterparts(before, ids, list(after.values()))
    found = {area: ids[row] for area, row in zip(before, rows, strict=True) if row >= 0}
    return {was: now for was, now in found.items() if was not in after and now not in before}
