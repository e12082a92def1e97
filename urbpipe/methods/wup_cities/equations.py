"""Cities as the UN's World Urbanization Prospects estimate and project them (2014 methodology, C and D)."""

import numpy as np

from urbpipe.methods.wup_areas.equations import Convention
from urbpipe.numerics import shares
from urbpipe.numerics.robust import robust_regression
from urbpipe.numerics.series import Floats, Ints, Mask, Series

Norm = tuple[float, float, float, float]

# The city-urban growth difference on 1, ln C, u and u·ln C, in large and in small areas.
NORMS: dict[str, tuple[Norm, Norm]] = {
    # Eq. 18 and 20.
    "wup2014": ((0.0547143, -0.003383, -0.3086313, -0.001116), (0.016546, 0.000054, -0.501701, -0.04621)),
    # Inferred from the published results of the 2018 revision.
    "wup2018": ((0, 0, 0, 0), (0, 0, 0, 0)),
}
_EXTREME_DIFFERENCE, _SMALLEST_FITTED = 0.25, 100
_LONGEST_UNCONVERGED = 25


def interpolate(counts: Series, total_when_counted: Floats, years: Ints, total: Floats) -> Floats:
    """Estimate cities' past populations from their counts and their areas' totals.

    Parameters
    ----------
    counts : Series, a row a city
        Persons, above 0, at times in years (a whole number is 1 July).
    total_when_counted : array, shaped as `counts.value`
        Persons in the city's area at each count.
    years : array (year,)
        Consecutive years, each at 1 July.
    total : array (city, year)
        Persons in the city's area; NaN where unknown.

    Returns
    -------
    array (city, year)
        Persons. The counts are returned exactly.

    Notes
    -----
        CRR = C/(T − C),    CRR(t + h) = CRR(t)·exp(rcr·h),    C = T·CRR/(1 + CRR)

    `C` is the city, `T` its area's total (the paper's `P`), and `rcr` the growth rate of `CRR` over the
    interval that opens at `t`; outside the counts, over the nearest interval. Two rules are added. A city may
    be the whole of its area: an interval with such an end is a straight line in `C/T`. In years that have no
    total, a city grows steadily between its counts.

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section C, eq. 11-16.
    """
    # Rounding in the sources can put a city-state a little above its own total.
    ceiling = np.fmax(np.fmax.reduce(counts.value / total_when_counted, axis=1), 1)[:, None]
    share = counts.with_values(counts.value / total_when_counted / ceiling)
    past = shares.interpolate(share, years) * ceiling * total
    if (unknown := np.isnan(past) & (years > counts.first_time[:, None] - 1)).any():
        np.copyto(past, counts.exponential(years), where=unknown)
    return counts.restore(past, years)


def last_growth(counts: Series) -> Floats:
    """The exponential rate per year between each city's last two counts; NaN where it has one."""
    ratio = counts.last_value / counts.from_end(counts.value, 1)
    return np.log(ratio) / (counts.last_time - counts.from_end(counts.time, 1))


def project(
    population: Floats,
    launch: Ints,
    growth: Floats,
    base: Floats,
    area: Ints,
    urban: Floats,
    norm: Floats,
    convention: Convention = "published",
    convergence_years: int = 25,
) -> Floats:
    """Project cities, with growth rates that converge to a norm set by their area's urban growth.

    Parameters
    ----------
    population : array (city, year)
        Persons on consecutive 1 Julys; needed up to the launch.
    launch : array (city,)
        The column of the last 1 July on or before each city's last count.
    growth : array (city,)
        `c0`, the observed exponential rate per year (`last_growth`).
    base : array (city,)
        The column of the base year, which was 2014 for the UN.
    area : array (city,)
        Each city's row in `urban`.
    urban : array (area, year)
        Persons urban. Before an area's figures begin, their earliest growth is taken, with no damping.
    norm : array (city, 4)
        `b0` to `b3`. `NORMS` holds the UN's: for 2014, eq. 18 (0.0547143, −0.003383, −0.3086313, −0.001116)
        in areas of 2 million people or more, and eq. 20 (0.016546, 0.000054, −0.501701, −0.04621) in the
        others. For 2018 they are 0, as inferred from its published results.
    convention : {"published", "documented"}, default "published"
        The rule that the UN's figures follow, which was inferred from them, or the one that it prints.
    convergence_years : int, default 25
        `d` of eq. 22. Section D gives no value; the default is that of section B, for areas.

    Returns
    -------
    array (city, year)
        `population`, with the years after each launch filled in.

    Notes
    -----
    In the step that ends in year `t`, `C` is the city's persons at its start, `U` the urban population, and
    `u` the exponential growth of `U`. The norm `hc` is (eq. 18-20)

        rcu = b0 + b1·ln C + b2·u + b3·u·ln C
        hc = u + max(0, rcu)

    `hc` is raised to 0, unless `U` is falling and the city growing. While both fall, the city keeps its rate.
    Otherwise, with `w = (t − start)/d` within 0 and 1, which is `1 − W` of eq. 22, the rate is

        c = (1 − w)·c0 + w·hc               (documented, eq. 21)
        c = (1 − w)·c_last_year + w·hc      (published)

    `start` is the base year; under `documented`, the launch where both the city and `U` are growing. This
    project also starts from the launch where that is over 25 years before the base year.

    Where the sum `TC` of an area's cities would grow at a rate `rtc` above `u`, that step is damped (eq. 23,
    24). `TC/U` counts for at most 1, and the cut is not carried into the next step's `c`:

        C' = C·exp(c − δ),    δ = (rtc − u)·TC/U

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section D, eq. 17-24.
    """
    path = population.T.copy()
    urban_growth = _urban_growth(urban)
    start = np.where(converges_from_launch(launch, growth, base, area, urban, convention), launch, base)
    rate = growth
    for column in range(int(launch.min(initial=len(path))), len(path) - 1):
        size, u, active = path[column], urban_growth[area, column], column >= launch
        log_size = np.log(np.maximum(size, 1))
        difference = norm[:, 0] + norm[:, 1] * log_size + (norm[:, 2] + norm[:, 3] * log_size) * u
        target = u + np.maximum(difference, 0)
        target = np.where((u < 0) & (rate > 0), target, np.maximum(target, 0))
        weight = np.clip((column + 1 - start) / convergence_years, 0, 1)
        previous = rate if convention == "published" else growth
        rate = np.where(~active | ((u < 0) & (rate < 0)), rate, previous + weight * (target - previous))
        undamped = np.where(active, size * np.exp(rate), path[column + 1])
        cut = _damping(size, undamped, area, urban[:, column], urban_growth[:, column])
        np.copyto(path[column + 1], undamped * np.exp(-cut[area]), where=active)
    return path.T


def converges_from_launch(
    launch: Ints, growth: Floats, base: Floats, area: Ints, urban: Floats, convention: Convention
) -> Mask:
    """For each city, whether convergence counts from its launch and not from `base`. See `project`."""
    growing = (growth > 0) & (_urban_growth(urban)[area, launch.clip(0, urban.shape[1] - 1)] > 0)
    # Left at its old rate for generations, one long-uncounted city would crowd out all the others.
    forgotten = base - launch > _LONGEST_UNCONVERGED
    return np.asarray((growing & (convention == "documented")) | forgotten)


def _urban_growth(urban: Floats) -> Floats:
    """The exponential rate over the step from each year; before the figures begin, their earliest."""
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.diff(np.log(urban), append=np.nan)
    growth[np.isinf(growth) | (urban == 0)] = 0
    earliest = np.take_along_axis(growth, np.isnan(growth).argmin(axis=1)[:, None], axis=1)
    return np.where(np.isnan(urban), earliest, growth)


def _damping(before: Floats, after: Floats, area: Ints, urban: Floats, urban_growth: Floats) -> Floats:
    both = ~np.isnan(before + after)
    cities_before = np.bincount(area[both], before[both], len(urban))
    cities_after = np.bincount(area[both], after[both], len(urban))
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.log(cities_after / cities_before) - urban_growth
        return np.where((excess > 0) & ~np.isnan(urban), excess * np.minimum(cities_before / urban, 1), 0.0)


def fit_norm(counts: Series, urban_when_counted: Floats) -> tuple[Floats | None, int]:
    """Estimate the norm of the city-urban growth difference from cities' past intervals.

    Parameters
    ----------
    counts : Series, a row a city
        Persons, above 0, at times in years (a whole number is 1 July).
    urban_when_counted : array, shaped as `counts.value`
        Persons urban in the city's area at each count; NaN where unknown.

    Returns
    -------
    coefficients : array (4,) or None
        `b0` to `b3`. None where the intervals are too few.
    intervals : int
        How many were used.

    Notes
    -----
        c − u = b0 + b1·ln C + b2·u + b3·u·ln C

    `c` and `u` are the exponential growth per year of the city and of the urban population over an interval,
    and `C` is the city's persons at its start. As in the UN's fit, the regression is robust, and leaves out
    `|c − u| > 0.25` and cities of under 100 people.

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section D, eq. 17, 18 and
    20, footnotes 4 and 5.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        u = np.diff(np.log(urban_when_counted)) / np.diff(counts.time)
        difference = np.diff(np.log(counts.value)) / np.diff(counts.time) - u
    size = counts.value[:, :-1]
    usable = (np.abs(difference) <= _EXTREME_DIFFERENCE) & (size >= _SMALLEST_FITTED)
    log_size, u = np.log(size[usable]), u[usable]
    predictors = np.column_stack([log_size, u, u * log_size])
    return robust_regression(predictors, difference[usable]), int(usable.sum())
