"""The members over which a run's regions can be set against a published table's."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from urbpipe.common.problems import label_of, listing
from urbpipe.diff.counterparts import Names
from urbpipe.diff.findings import PartialRegion
from urbpipe.store.stored_run import Run


def shared_members(
    run: Run, variants: Sequence[str], regions: Names, areas: Names, in_table: Collection[str], can_sum: bool
) -> tuple[dict[str, list[str]], list[PartialRegion]]:
    """By region, the members that the table and every variant have; and the regions that have others."""
    records = [run.manifest["variants"][variant] for variant in variants]
    shared, partial = {}, []

    def labels(ids: Collection[str]) -> set[str]:
        return {label_of(area, areas.get(area)) for area in ids}

    for region, name in regions.items():
        if not (lists := [set(each["members"][region]) for each in records if region in each["members"]]):
            continue
        always = set.intersection(*lists)
        not_in_run = labels(set.union(*lists) - always).union(
            *(each.get("other_members", each["incomplete_regions"]).get(region, ()) for each in records)
        )
        members = sorted(area for area in always if area in in_table)
        not_in_table = labels(always.difference(members))
        if not_in_run or not_in_table:
            members = members if can_sum else []
            others = tuple(sorted(not_in_run)), tuple(sorted(not_in_table))
            partial.append(PartialRegion(region, name, len(members), *others))
        if members:
            shared[region] = members
    return shared, partial


def notes(partial: Sequence[PartialRegion]) -> list[str]:
    found = []
    for is_compared, opening in [
        (True, "Compared over the members that both sides have"),
        (False, "Not compared, as the two sides have different members"),
    ]:
        if regions := [each for each in partial if bool(each.compared) == is_compared]:
            found.append(f"{opening}: {listing([each.name or each.region for each in regions], 5)}.")
            for side, names in [
                ("run", {name for each in regions for name in each.not_in_run}),
                ("table", {name for each in regions for name in each.not_in_table}),
            ]:
                found[-1] += f" The {side} lacks {listing(sorted(names), 10)}." if names else ""
    return found
