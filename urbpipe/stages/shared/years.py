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


def spans(years: Ints) -> list[str]:
    """Ascending years as runs, such as 2001-2010."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1) if len(years) else []
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
