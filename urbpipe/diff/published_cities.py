"""Which of a published table's cities are a run's."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from urbpipe.common.text import comparable
from urbpipe.numerics.series import Ints
from urbpipe.sources.join.matching import Index
from urbpipe.sources.published import Published
from urbpipe.store.stored_run import Run, read_labels

City = tuple[str, str, str]
"""Its area, its identifier and its name."""


def cities_of(run: Run) -> list[City]:
    found: dict[tuple[str, ...], City] = {}
    for variant in run.variants:
        area, city, name = (read_labels(run, "cities", variant, each) for each in ("area", "city", "name"))
        for row in np.flatnonzero(np.diff(area.codes, prepend=-1) | np.diff(city.codes, prepend=-1)):
            own = area.texts[area.codes[row]], city.texts[city.codes[row]], name.texts[name.codes[row]]
            found[own[:2]] = own
    return list(found.values())


def match(cities: list[City], table: Published, area_rows: dict[str, int] | None) -> Ints:
    """Each city's row in the table, or -1. It is looked for in its own area, if the areas are known."""
    assert table.cities is not None
    ids, names = table.cities.ids, table.cities.names
    own, theirs = defaultdict(list), defaultdict(list)
    for at, (area, _, _) in enumerate(cities):
        own[area_rows[area] if area_rows else 0].append(at)
    for row, its_area in enumerate(table.area_of.tolist()):
        theirs[its_area if area_rows else 0].append(row)
    by_code, by_name = np.full((2, len(cities)), -1)
    for key, members in own.items():
        rows = theirs[key]
        index = Index([ids[row] for row in rows], [names[row] for row in rows])
        called = Index([names[row] or "" for row in rows], index.names)
        for at in members:
            _, code, name = cities[at]
            if len(found := index.by_code.get(comparable(code), [])) == 1:
                by_code[at] = rows[found[0]]
            # The UN writes Mumbai (Bombay), and either name will do.
            spellings = [name, *(half.strip(") ") for half in name.split("("))]
            if len(found_by_name := next(filter(None, map(called.find, spellings)), ())) == 1:
                by_name[at] = rows[found_by_name[0]]
    # Each revision may number cities afresh, so codes count only if the names mostly bear them out.
    named = [
        at for at in np.flatnonzero(by_code >= 0) if names[by_code[at]] and cities[at][1] != cities[at][2]
    ]
    if 2 * (by_code[named] == by_name[named]).sum() < len(named):
        by_code[:] = -1
    claims = Counter([*by_code.tolist(), *by_name[by_code < 0].tolist()])
    is_alone = np.array([claims[row] == 1 for row in by_name.tolist()])
    return np.where(by_code >= 0, by_code, np.where(is_alone, by_name, -1))
