"""The years on which a stage works."""

import numpy as np

from urbpipe.common import limits
from urbpipe.common.problems import refuse
from urbpipe.numerics.series import Ints
from urbpipe.stages.shared.log import VariantLog


def year_grid(first: int, last: int, places: int, log: VariantLog) -> Ints:
    years = np.arange(first, last + 1)
    if len(years) * places > limits.RESULT_CELLS:
        cause = (
            f"{places:,} places over {len(years):,} years is past the limit of {limits.RESULT_CELLS:,} rows"
        )
        raise refuse(log.mark("years"), f"{cause} a variant. Split the scenario, or shorten years.")
    return years
