"""The keys under `apportion`."""

from typing import Literal

import numpy as np

from urbpipe.common.fields import Model
from urbpipe.methods.apportioning import equations
from urbpipe.methods.calibrated_towns.parameters import CalibratedTowns
from urbpipe.numerics.series import Floats, Ints, Series

Gap = Literal["step", "scale_counts", "scale_parent"]
_PATHS = {
    "calibrated": "each goes on from its own recent growth, which fades",
    "constant_share": "each is held at its last count",
    "share_of_growth": "each goes on changing as it did between its last two counts",
}
_GAPS = {
    "step": "both are kept, and the parts make a step after their last count",
    "scale_counts": "the parts' counts are all scaled to meet the whole",
    "scale_parent": "the whole is scaled to meet the counts, so that only its growth is used",
}


class Apportioning(Model):
    """How a controlled parent's totals are shared among members whose own totals stop."""

    method: Literal["calibrated", "constant_share", "share_of_growth"] = "calibrated"
    """Each member's provisional path, before all are scaled to the parent."""
    gap: Gap = "step"
    """Where the members' last counts miss the parent: keep both, scale the counts, or scale the parent."""

    def provisional(self, counts: Series, years: Ints) -> Floats:
        """Persons as member × year, after each one's last count. One count shows no trend, and is held."""
        held = np.broadcast_to(counts.last_value[:, None], (len(counts), len(years)))
        if self.method == "constant_share":
            return held
        if self.method == "share_of_growth":
            path = equations.share_of_growth(counts, years)
        else:
            path = CalibratedTowns(name="calibrated").forecast(counts, years).values
        return np.where(counts.count[:, None] > 1, path, held)

    def in_words(self) -> str:
        return (
            f"Where the parts' own totals stop, {_PATHS[self.method]}, and all are then scaled to the whole."
        )

    def gap_in_words(self) -> str:
        return f"Where the parts' last counts do not add up to the whole, {_GAPS[self.gap]}."
