"""The `control` key, as a tree of parents and members."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from urbpipe.numerics.series import Ints, Mask
from urbpipe.pipeline.naming import find
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import by_id
from urbpipe.stages.shared.tree import NO_PARENT, Control, Tree


def control_tree(names: Sequence[str], data: Dataset, areas: Ints, excluded: Ints, log: VariantLog) -> Tree:
    """A parent lies within another if all its areas do."""
    runs = np.isin(np.arange(len(data.areas)), areas)
    found = {each.parent: each for each in _controls(names, data, runs, set(excluded.tolist()), log)}
    height = dict(zip(data.regions.own_row, data.regions.height, strict=True)) if data.regions else {}
    parent, controls = np.full(len(data.areas), NO_PARENT), list[Control]()
    for each in sorted(found.values(), key=lambda each: (-len(each.members), -height.get(each.parent, 0))):
        outer = parent[each.members]
        if (outer != outer[0]).any():
            other = next(control.parent for control in reversed(controls) if control.parent in outer)
            own, others = data.areas.label(each.parent), data.areas.label(other)
            cause = f"{own} shares members with another parent, {others}, and neither lies within the other"
            log.error(each.mark, f"control: {cause}. List parents that form a tree.")
            break
        parent[each.parent], parent[each.members] = outer[0], each.parent
        controls.append(each)
    return Tree(controls, parent, by_id(data.areas, np.flatnonzero(parent != NO_PARENT)))


def _controls(
    names: Sequence[str], data: Dataset, runs: Mask, excluded: set[int], log: VariantLog
) -> Iterator[Control]:
    regions = data.regions
    with_rows = dict(zip(regions.own_row, regions.members, strict=True)) if regions else {}
    for index, text in enumerate(names):
        mark = log.mark("control", index)
        if text.lower() == "all" and not (data.areas.find(text) or (regions and regions.places.find(text))):
            every = [
                Control(parent, members, mark)
                for parent, members in with_rows.items()
                if parent is not None and parent not in excluded and runs[members].any()
            ]
            if not every and with_rows.keys() - {None}:
                log.warn("control: all is not used, as no parent's members run.", kind="unused_key")
            elif not every and not data.unread:
                remedy = "Give a parent's figures under its name in sources.regions, or name it under control"
                log.error(mark, f"control: No region has figures of its own. {remedy}.")
            yield from every
            continue
        named = find(data, text, ("control", index), log)
        if named is None:
            continue
        if named.region is not None and regions:
            parent, members = regions.own_row[named.region], named.areas
        else:
            parent = int(named.areas[0])
            members = with_rows.get(parent, np.setdiff1d(np.flatnonzero(~data.aggregate), [parent]))
        if parent is None:
            log.error(mark, f"control: {text} has no figures of its own. Add its rows to the sources.")
        elif parent in excluded:
            log.error(mark, f"control: {text} is also under exclude. Remove it from one of them.")
        elif runs[members].any():
            yield Control(parent, members, mark)
        else:
            log.warn(f"control: {text} is not used, as none of its members runs.", kind="unused_key")
