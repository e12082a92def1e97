"""The figures on the accuracy page that `urbpipe backtest` does not print, with the same bootstrap.

python benchmarks/accuracy/figures.py --data-dir ../shared/data
"""

import argparse
import zlib
from pathlib import Path

import large_cities
import numpy as np

from urbpipe.evaluate import scores
from urbpipe.evaluate.backtesting import backtest
from urbpipe.evaluate.score_text import interval_table, table
from urbpipe.evaluate.trial import Trial
from urbpipe.numerics.calibration import shipped

HERE = Path(__file__).resolve().parent


def against(baseline: str, scenario: str | dict, data_dir: Path, since: int) -> list[Trial]:
    """The baseline's cases 5 to 30 years ahead, and the same by `calibrated`."""
    given = {"extends": str(HERE / scenario)} if isinstance(scenario, str) else scenario
    trials = backtest(given, data_dir, since).trials
    pair = [[each for each in trials if each.variant == name][-1] for name in (baseline, "calibrated")]
    return [trial.take(scores.in_band(trial, "5-30")) for trial in pair]


def show(pair: list[Trial], subsets: dict[str, np.ndarray | slice]) -> None:
    found = [
        score
        for label, chosen in subsets.items()
        for score in scores.compared([each.take(chosen) for each in pair], pair[0].cases.row[chosen], label)
    ]
    print(*table(found), "", sep="\n")


def countries(data_dir: Path) -> None:
    pair = against("wup2014", "countries.yaml", data_dir, 1990)
    cases, data = pair[0].cases, pair[0].data
    held_out = np.array([zlib.crc32(code.encode()) % 3 == 0 for code in data.areas.ids])[cases.row]
    recent = cases.launch_year >= 2000
    subsets = {
        "development countries": ~held_out,
        "held-out countries": held_out,
        "without last rows": cases.target < data.shares.series.last_time[cases.row],
        "from 2000": recent,
        "from 2000, held out": recent & held_out,
    }
    show(pair, subsets)
    weight = data.totals.series.take(cases.row).nearest_inside(cases.target[:, None])[:, 0]
    for label, counted in {"all": True, "without China": cases.row != data.areas.find("156")[0]}.items():
        first, second = (weighted_error(trial, weight * counted) for trial in pair)
        gain = scores.gain(second, first)
        print(
            f"Weighted by population, {label}: {second.value:.2f} against {first.value:.2f}, "
            f"gain {gain.value:.1f} ±{gain.standard_error:.1f}"
        )
    print()


def intervals(data_dir: Path) -> None:
    trial = next(
        each for each in backtest(HERE / "countries.yaml", data_dir).trials if each.variant == "calibrated"
    )
    trial = trial.take(trial.cases.horizon >= 5)
    held_out = np.array([zlib.crc32(code.encode()) % 3 == 0 for code in trial.data.areas.ids])[
        trial.cases.row
    ]
    found = [
        score
        for label, chosen in {"all": slice(None), "held out": held_out}.items()
        for score in scores.compared([trial.take(chosen)], trial.cases.row[chosen], label)
    ]
    print("Countries' intervals, 5 to 50 years from every launch", *interval_table(found), "", sep="\n")


def weighted_error(trial: Trial, weight: np.ndarray) -> scores.Estimate:
    error = 100 * np.abs(trial.cases.forecast - trial.cases.observed)
    top, bottom = (scores.mean(each, trial.cases.row) for each in (error * weight, weight))
    return scores.Estimate(top.value / bottom.value, top.resampled / bottom.resampled)


def towns(data_dir: Path) -> None:
    for baseline in ("arithmetic", "incremental"):
        pair = against(baseline, "us-places.yaml", data_dir, 1900)
        year = pair[0].cases.launch_year
        print("US places")
        show(pair, {"1900-1940": year <= 1940, "from 1950": year >= 1950, "from 1980": year >= 1980})
    print("US places whose counts fit a logistic curve")
    logistic = {"extends": str(HERE / "us-places.yaml"), "variants": variants("logistic")}
    show(against("logistic", logistic, data_dir, 1900), {"from 1900": slice(None)})


def cities(data_dir: Path) -> None:
    world = large_cities.scenario(data_dir)
    as_shipped = {"name": "calibrated", "coefficients": shipped()["coefficients"]["towns"]}
    print("Large cities, with the shipped coefficients")
    pair = against("wup2018", world | {"variants": variants("wup2018", as_shipped)}, data_dir, 1960)
    year = pair[0].cases.launch_year
    show(pair, {"1960-1970": year <= 1970, "from 1980": year >= 1980})
    print("Large cities, refitted on themselves")
    pair = against("wup2018", world | {"variants": variants("wup2018")}, data_dir, 1980)
    show(pair, {"from 1980": slice(None)})


def variants(baseline: str, calibrated: str | dict = "calibrated") -> dict:
    return {baseline: {"cities": {"method": baseline}}, "calibrated": {"cities": {"method": calibrated}}}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True, help="holds tidy/ and published/")
    folder = parser.parse_args().data_dir
    countries(folder)
    intervals(folder)
    towns(folder)
    cities(folder)
