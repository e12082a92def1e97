"""Fits the shipped coefficients and error models, and writes them into the package.

python benchmarks/accuracy/calibrate.py --data-dir ../shared/data
"""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import large_cities
import numpy as np
from pydantic import TypeAdapter

from urbpipe.methods.calibrated_areas import equations as calibrated_areas
from urbpipe.methods.calibrated_towns import equations as calibrated_towns
from urbpipe.methods.registry import AnyAreaMethod, AnyCityMethod
from urbpipe.numerics import calibration
from urbpipe.numerics.series import Series
from urbpipe.stages.shared.results import Group
from urbpipe.uncertainty.hindcast import Hindcasts, error_model, hindcast, measurable, with_correlation
from urbpipe.uncertainty.history import History
from urbpipe.uncertainty.regions import home_regions

HERE = Path(__file__).resolve().parent
AREA_METHODS = ["calibrated", "wup2014", "wup2018", "annual_urgd", "logistic_table"]
TOWN_METHODS = [
    *("calibrated", "wup2014", "wup2018", "arithmetic", "geometric", "incremental", "logistic"),
    *("decreasing_rate", {"name": "geometric", "mean": "arithmetic"}),
    *({"name": "graphical", "trend": trend} for trend in ("line", "parabola", "exponential")),
]


def calibrate(data_dir: Path) -> dict[str, Any]:
    world, (countries, cities) = large_cities.past_of(large_cities.scenario(data_dir), data_dir)
    towns = [*large_cities.past_of(HERE / "us-places.yaml", data_dir)[1], cities]
    fits = {
        "areas": calibrated_areas.fit(countries.observed, countries.totals),
        "towns": calibrated_towns.fit(stacked([each.observed for each in towns])),
    }
    errors: dict[str, dict[str, Any]] = {"areas": {}, "towns": {}}
    for method in map(TypeAdapter(AnyAreaMethod).validate_python, AREA_METHODS):
        cases = past_cases([countries], method)
        model = with_correlation(error_model("areas", cases), cases, home_regions(world))
        errors["areas"][method.errors_key] = asdict(model)
    for method in map(TypeAdapter(AnyCityMethod).validate_python, TOWN_METHODS):
        # The UN's methods need the urban population around each city, which only the large cities have.
        cases = past_cases([cities] if method.pools else towns, method)
        errors["towns"][method.errors_key] = asdict(error_model("towns", cases))
    return {
        "coefficients": {kind: asdict(coefficients) for kind, (coefficients, _) in fits.items()},
        "sample_sizes": {kind: cases for kind, (_, cases) in fits.items()},
        "errors": errors,
    }


def stacked(parts: list[Series]) -> Series:
    width = max(part.time.shape[1] for part in parts)

    def padded(values):
        return np.pad(values, ((0, 0), (0, width - values.shape[1])), constant_values=np.nan)

    return Series(*(np.vstack([padded(getattr(part, name)) for part in parts]) for name in ("time", "value")))


def past_cases(pasts: list[History], method: Any) -> Hindcasts:
    """Forecasts whose coefficients had not seen their outcomes."""
    cases = Hindcasts.joined([hindcast(past, Group(method, past.rows, ())) for past in pasts])
    return measurable(cases.take(~cases.shipped))


def as_text(value: Any, depth: int = 0) -> str:
    """JSON to four figures, which is more than the data supports, with a line for each key."""
    if isinstance(value, dict):
        lines = [f'{"  " * (depth + 1)}"{key}": {as_text(each, depth + 1)}' for key, each in value.items()]
        return "{\n" + ",\n".join(lines) + "\n" + "  " * depth + "}"
    return json.dumps(json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.4g}")))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True, help="holds tidy/ and published/")
    parser.add_argument("--output", type=Path, default=calibration.PATH)
    arguments = parser.parse_args()
    arguments.output.write_text(as_text(calibrate(arguments.data_dir)) + "\n", encoding="utf-8")
