"""How often regions' intervals held, with every member launched from what was known at one date.

python benchmarks/accuracy/regions.py --data-dir ../shared/data
"""

import argparse
from pathlib import Path

import numpy as np

from urbpipe.evaluate.trial import LEVELS, histories
from urbpipe.numerics import errors, sampling
from urbpipe.numerics import shares as share_curves
from urbpipe.pipeline.variant import open_log
from urbpipe.scenario.load import load
from urbpipe.sources.read import read
from urbpipe.uncertainty.hindcast import error_model, hindcast, measurable, with_correlation
from urbpipe.uncertainty.regions import home_regions

HERE = Path(__file__).resolve().parent
LAUNCHES, AHEAD, LAST_TARGET = range(1980, 2006, 5), np.arange(5, 31, 5), 2010


def outcomes(data_dir: Path) -> list[tuple[int, np.ndarray]]:
    """For each region, launch and target: the region, and (below, above) × level."""
    variant = next(each for each in load(HERE / "countries.yaml").variants if each.name == "calibrated")
    data = read(variant, data_dir, "regions")[0]
    past = histories(variant, data, open_log(variant, data))[0]
    cases, home, found = hindcast(past, past.groups[0]), home_regions(data), []
    cases = measurable(cases.take(~cases.shipped))
    for launch in LAUNCHES:
        model = with_correlation(error_model("areas", cases, launch), cases.take(cases.target < launch), home)
        known = past.observed.until(launch)
        places = np.flatnonzero(known.count > 1)
        times, rows = known.last_time[places], past.rows[places]
        years, targets = (
            np.arange(int(times.min()), LAST_TARGET + 1),
            launch + AHEAD[launch + AHEAD <= LAST_TARGET],
        )
        method = past.refitted(past.groups[0].method, launch)
        share = past.forecast(method, places, times, years)[:, targets - years[0]]
        spread = errors.spread(model, targets - times[:, None], past.features(places, times))
        observed = share_curves.interpolate(past.observed.take(places), targets)
        # A member counts only in the years that its later observations reach.
        counted = np.isfinite(share + observed) & (targets <= past.observed.last_time[places, None])
        total, exact = past.totals.take(places).nearest_inside(targets) * counted, np.zeros((2, len(targets)))
        share, observed = np.nan_to_num(share), np.nan_to_num(observed)
        drawn = [sampling.standard_errors(model, 0, data.areas.ids[row], str(home[row])) for row in rows]
        shifts = np.array(
            [
                sampling.shifts(*each, exact, exact)[0]
                for each in zip(share, spread, drawn, total, strict=True)
            ]
        )
        for region, members in enumerate(data.regions.members):
            own = np.isin(rows, members)
            lower, upper = sampling.central(shifts[own].sum(axis=0), 0, LEVELS)
            error = ((observed - share) * total)[own].sum(axis=0)
            missed = np.array([error < lower, error > upper]).transpose(2, 0, 1)
            found += [(region, each) for each in missed[counted[own].sum(axis=0) > 1]]
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True, help="holds tidy/ and published/")
    regions, missed = zip(*outcomes(parser.parse_args().data_dir), strict=True)
    print(f"{len(missed):,} cases in {len(set(regions))} regions")
    for level, (below, above) in zip(LEVELS, 100 * np.mean(missed, axis=0).T, strict=True):
        print(f"{level}%: {100 - below - above:.1f} within, {below:.1f} below, {above:.1f} above")
