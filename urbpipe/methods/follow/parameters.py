"""The parameters of `follow`."""

from dataclasses import replace
from typing import Literal

import numpy as np

from urbpipe.common.fields import Year
from urbpipe.methods.base import AreaMethod, after_last
from urbpipe.methods.calibrated_areas.parameters import CalibratedAreas
from urbpipe.methods.follow import equations
from urbpipe.methods.interface import Areas, Concern, Forecast, UnusableError
from urbpipe.numerics.shares import at_bound


class Follow(AreaMethod):
    """The share urban moves as the path in `sources.reference` does."""

    name: Literal["follow"]
    citation = "The urbpipe manual, Methods: follow."
    takes_reference = True

    meet_by: Year | None = None
    """The year by which an area reaches the path itself. By default the gap at its launch stays."""

    def project(self, areas: Areas) -> Forecast:
        observed, reference, years = areas.shares, areas.reference, areas.years
        if reference is None:
            raise UnusableError("follow needs a path to follow. Add sources.reference.")
        path = equations.project(observed, reference, years, self.meet_by)
        is_ahead = (observed.last_time < years[-1]) & ~at_bound(observed.last_value)
        is_over = is_ahead & (reference.count > 1) & (reference.last_time <= observed.last_time)
        ends_early = is_ahead & (reference.count > 1) & (reference.last_time < years[-1])
        if ends_early.any():
            final = equations.project(observed, reference, reference.last_time[:, None], self.meet_by)[:, 0]
            so_far = replace(areas, shares=equations.at_final_level(reference, final))
            faded = CalibratedAreas(name="calibrated").project(so_far).values
            path = np.where(years > reference.last_time[:, None], faded, path)
        meet_by = self.meet_by or np.nan
        return Forecast(
            after_last(observed, years, areas.share, path),
            cautions=[
                Concern(
                    "reference_ends",
                    "After the reference ends, its last URGD fades as in calibrated",
                    ends_early,
                ),
                Concern(
                    "reference_unmet",
                    f"The reference ends before meet_by {self.meet_by}, so it is never met",
                    ends_early & (reference.last_time < meet_by),
                ),
                Concern(
                    "reference_starts_late",
                    "The reference starts after the last observation, so its first URGD is taken back",
                    is_ahead & (reference.first_time > observed.last_time + 1),
                ),
            ],
            failures=[
                Concern(
                    "no_reference",
                    "has no path of two years or more in sources.reference",
                    is_ahead & (reference.count < 2),
                    "Add one for it or for a region that holds it, give it another method in overrides",
                ),
                Concern(
                    "reference_over",
                    "has a reference that ends before its projection starts",
                    is_over,
                    "Give later years in sources.reference, or cut sources.urban short with until",
                ),
                Concern(
                    "met_too_early",
                    f"was last observed in or after meet_by {self.meet_by}",
                    is_ahead & (observed.last_time >= meet_by),
                    "Raise meet_by",
                ),
            ],
        )

    def in_words(self) -> str:
        gap = f"and meets it by {self.meet_by}" if self.meet_by else "from its own last observed level"
        return f"The share urban moves in step with a reference path, {gap}."
