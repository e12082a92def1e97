"""The figures that go into the page: all of them if they fit, else fewer years, and then fewer places."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from urbpipe.common.problems import counted
from urbpipe.common.text import printable
from urbpipe.numerics.series import Mask
from urbpipe.present import page
from urbpipe.present.measure_names import UNIT_NOTES, describe, order
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.packing import pack
from urbpipe.present.report.views import Key, Kind, Place, View

_KINDS: tuple[Kind, ...] = ("all", "region", "area", "city")
_STEPS = (1, 2, 5, 10, 20)
_MOST_POINTS = 250
_MOST_OBSERVATIONS = 50  # more than this is a yearly series, which may be thinned like the rest
_MOST_SERIES = 120
_MOST_BANDS = 16
_LONGEST_NAME = 200
_SAMPLED = 37  # one place in so many; a prime, since kinds of place take turns


@dataclass
class Payload:
    data: dict[str, Any]
    """What templates/report/data.js reads."""
    omissions: list[str] = field(default_factory=list)


def payload(atlas: Atlas, room: int) -> Payload:
    """As much of the atlas as `room` bytes hold."""
    finest = next(step for step in _STEPS if len(atlas.years) <= step * _MOST_POINTS)
    coarse = max(finest, 5)
    for steps in dict.fromkeys([(finest, finest), (finest, coarse), (coarse, coarse)]):
        packer = _Packer(atlas, *steps)
        if (steps == (coarse, coarse) or packer.may_fit(room)) and packer.fill(room):
            break
    return Payload(packer.data(), packer.omissions())


class _Packer:
    def __init__(self, atlas: Atlas, area_step: int, city_step: int) -> None:
        self._atlas, self._steps = atlas, dict.fromkeys(_KINDS, area_step) | {"city": city_step}
        self._places = _by_importance(atlas)
        self._numbers: dict[Key, int] = {place.key: number for number, place in enumerate(self._places)}
        self._landmarks = {kind: _landmarks(atlas, kind) for kind in atlas.counts}
        self._shown = np.isin(atlas.years, list(chain.from_iterable(atlas.shown)))
        self._measures: dict[str, int] = {}
        self._packed: list[Any] = []
        self._trimmed = False

    def may_fit(self, room: int) -> bool:
        """Judged from a sample, which saves packing a large run three times."""
        sample = [self._place(place) for place in self._places[_SAMPLED // 2 :: _SAMPLED]]
        self._measures.clear()
        return len(page.embedded(sample)) * _SAMPLED < 1.25 * room

    def fill(self, room: int) -> bool:
        """Pack places until the room runs out, and say whether they all went in."""
        for place in self._places:
            known = len(self._measures)
            packed = self._place(place)
            added = [_measure(name) for name in list(self._measures)[known:]]
            room -= len(page.embedded([packed, added]))
            if room < 0 and self._packed:
                return False
            self._packed.append(packed)
        return room >= 0

    def data(self) -> dict[str, Any]:
        return {
            "variants": [_shown(name) for name in self._atlas.variants],
            "shown": self._atlas.shown,
            "units": UNIT_NOTES,
            "landmarks": self._landmarks,
            "measures": [_measure(name) for name in self._measures],
            "places": self._packed,
        }

    def omissions(self) -> list[str]:
        counts, said = self._atlas.counts, []
        shown = Counter(place.key.kind for place in self._places[: len(self._packed)])
        for kind, count in sorted(counts.items()):
            if shown[kind] < count:
                said.append(f"Only the largest {shown[kind]:,} of {counted(count, kind)} are shown.")
        for kind, places in (("area", "Areas and regions"), ("city", "Cities")):
            if kind in counts and self._steps[kind] > 1:
                said.append(f"{places} are shown every {self._steps[kind]} years, and at their censuses.")
        if self._trimmed:
            said.append("Some parts of populations, or levels of intervals, are not shown.")
        return said

    def _place(self, place: Place) -> list[Any]:
        kept = self._years_kept(place)
        views = [place.views.get(variant) for variant in self._atlas.variants]
        return [
            place.key.kind,
            place.key.id[:_LONGEST_NAME],
            place.key.area[:_LONGEST_NAME],
            _shown(place.name),
            pack(self._atlas.years[kept].astype(float)),
            [self._view(view, kept) if view else None for view in views],
        ]

    def _years_kept(self, place: Place) -> Mask:
        years = self._atlas.years
        kept: Mask = years % self._steps[place.key.kind] == 0
        anywhere = np.zeros(len(years), bool)
        named = list(self._landmarks.get(place.key.kind, []))
        for view in place.views.values():
            anywhere |= _present(view)
            named += [years[_present(view)][0], *_base_and_end(view, self._atlas)]
            for name in view.series.keys() & {"observed", "observed_time"}:
                if np.count_nonzero(observed := view.series[name] > 0) <= _MOST_OBSERVATIONS:
                    kept |= observed
        kept[np.searchsorted(years, named)] = True
        kept |= self._shown
        kept[~anywhere] = False
        return kept

    def _view(self, view: View, kept: Mask) -> list[Any]:
        series = sorted(view.series.items(), key=lambda each: (":" in each[0], order(each[0])))
        constants = list(view.constants.items())
        self._trimmed |= max(len(series), len(constants)) > _MOST_SERIES or len(view.bands) > _MOST_BANDS
        parts = [
            view.projected_from,
            [self._numbers[key] for key in view.within if key in self._numbers],
            [
                [self._number(name), *pack(values[kept], describe(name).unit)]
                for name, values in series[:_MOST_SERIES]
            ],
            [[self._number(name), value] for name, value in constants[:_MOST_SERIES]],
            [
                [self._number(name), level, *(pack(bound[kept], describe(name).unit) for bound in bounds)]
                for name, level, *bounds in sorted(view.bands, key=lambda band: -band.level)[:_MOST_BANDS]
            ],
        ]
        while not parts[-1]:
            parts.pop()
        return parts

    def _number(self, measure: str) -> int:
        return self._measures.setdefault(measure, len(self._measures))


def _shown(name: str) -> str:
    """A control character in a name could reverse the text after it."""
    return printable(name[:_LONGEST_NAME])


def _measure(name: str) -> list[str]:
    return [_shown(name), *describe(name)]


def _by_importance(atlas: Atlas) -> list[Place]:
    """The largest of each kind, then the next largest, so that a cut takes the smallest of every kind."""
    by_size = sorted(atlas.places.values(), key=lambda place: -place.size)
    ranks = zip_longest(*([place for place in by_size if place.key.kind == kind] for kind in _KINDS))
    return [place for place in chain.from_iterable(ranks) if place]


def _present(view: View) -> Mask:
    return np.isfinite(view.series["total" if "total" in view.series else "population"])


def _base_and_end(view: View, atlas: Atlas) -> list[int]:
    """The last year before the projection, or failing that the first, and the last year."""
    years: list[int] = atlas.years[_present(view)].tolist()
    before = [year for year in years if year < (view.projected_from or 0)]
    return (before[-1:] or years[:1]) + years[-1:]


def _landmarks(atlas: Atlas, kind: Kind) -> list[int]:
    """The two years in which places of a kind are set side by side."""
    views = (
        view for place in atlas.places.values() if place.key.kind == kind for view in place.views.values()
    )
    return list(Counter(tuple(_base_and_end(view, atlas)) for view in views).most_common(1)[0][0])
