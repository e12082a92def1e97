import numpy as np
import pandas as pd
import pytest

from urbpipe.evaluate import files
from urbpipe.evaluate.backtesting import backtest


@pytest.fixture(scope="session")
def country():
    """Twelve provinces with a town each, counted every ten years. `after` changes all that is later."""

    def make(after=3000, **keys):
        random, years = np.random.default_rng(1), np.arange(1900, 2011, 10)

        def walk(start, step):
            steps = random.normal(step, step / 2, (12, len(years)))
            later = random.normal(0, 1, steps.shape) * (years > after)
            return start + steps.cumsum(axis=1) + later

        def rows(column, values, **more):
            return {
                "values": [
                    {"area": f"P{row}", "year": int(year), column: float(value)}
                    | {name: text.format(row) for name, text in more.items()}
                    for row, own in enumerate(values)
                    for year, value in zip(years, own, strict=True)
                ]
            }

        sources = {
            "total": rows("population", np.exp(walk(13.5, 0.15))),
            "urban": rows("percent_urban", 100 / (1 + np.exp(-walk(-2, 0.25)))),
            "cities": rows("population", np.exp(walk(7, 0.2)), city="T{}"),
        }
        return {"years": {"end": 2010}, "sources": sources, "cities": {"method": "calibrated"}} | keys

    return make


@pytest.fixture
def tables(tmp_path):
    """A backtest's scores and cases as they are written, and what it had to say."""

    def written(scenario, **options):
        result = backtest(scenario, **options)
        scores, cases = map(pd.read_parquet, files.write(result, tmp_path))
        return scores, cases, " ".join(result.warnings + result.notes)

    return written
