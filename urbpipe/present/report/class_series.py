"""Size classes as a place's series. They are stored by area, and summed here for larger places."""

from collections.abc import Iterator

import numpy as np

from urbpipe.numerics.series import Floats
from urbpipe.present.panel import Panel
from urbpipe.present.report.views import Key

_RESIDUAL = "residual"


def by_place(
    classes: Panel, areas: Panel, groups: dict[Key, list[int]]
) -> Iterator[tuple[Key, dict[str, Floats]]]:
    """For each area that has cities, and each group of rows of `areas` that holds one."""
    rows_of: dict[str, list[int]] = {}
    for row, (area, _) in enumerate(classes.keys):
        rows_of.setdefault(area, []).append(row)
    ids = [area for (area,) in areas.keys]
    alone = {Key("area", area): [row] for row, area in enumerate(ids) if area in rows_of}
    for key, members in (alone | groups).items():
        if rows := [row for member in members for row in rows_of.get(ids[member], ())]:
            cityless = [member for member in members if ids[member] not in rows_of]
            yield key, summed(classes.take(rows), areas.values["urban"][cityless].sum(axis=0))


def summed(classes: Panel, cityless_urban: Floats | float = 0) -> dict[str, Floats]:
    """The urban people of areas without cities are all residual. Classes that stay empty are dropped."""
    labels = np.array([label for _, label in classes.keys])
    covered = np.isfinite(classes.values["population"]).any(axis=0)

    def total(column: str, label: str) -> Floats:
        return np.where(covered, np.nansum(classes.values[column][labels == label], axis=0), np.nan)

    sums = {}
    for label in dict.fromkeys(labels.tolist()):
        if label == _RESIDUAL:
            sums[f"class_population:{label}"] = total("population", label) + cityless_urban
        elif (total("cities", label) > 0).any():
            sums[f"class_population:{label}"] = total("population", label)
            sums[f"class_cities:{label}"] = total("cities", label)
    return sums
