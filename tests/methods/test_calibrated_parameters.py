import numpy as np
import pytest

import urbpipe

TOTALS = {"values": {1990: 1e6, 2030: 2e6}}


def area(urban, **method):
    sources = {"total": TOTALS, "urban": {"values": urban}}
    return {"years": {"end": 2030}, "sources": sources, "method": {"name": "calibrated", **method}}


def test_given_coefficients_are_used_for_areas():
    given = area({1990: 200_000, 2030: 600_000}, coefficients={"rural_urgd": "0%", "half_life_years": 10})
    given |= {"years": {"end": 2040}, "interpolate": {"extend_totals": True}}
    urgd = np.log((0.3 / 0.7) / (0.2 / 0.8)) / 40
    odds = 0.3 / 0.7 * np.exp(urgd * 0.5 * 10 / np.log(2))
    assert urbpipe.run(given).areas.percent_urban.iloc[-1] == pytest.approx(100 * odds / (1 + odds))


def test_given_coefficients_are_used_for_towns():
    method = {"name": "calibrated", "coefficients": {"persistence": 0.5, "half_life_years": 20}}
    counts = {"values": {1990: 1000, 2000: 1200, 2010: 1440}}
    run = urbpipe.run({"years": {"end": 2030}, "sources": {"cities": counts}, "cities": {"method": method}})
    rise = 0.5 * np.log(1.2) / 10 * 0.5 * 20 / np.log(2)
    assert run.cities.population.iloc[-1] == pytest.approx(1440 * np.exp(rise))


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (area({1990: 200_000}), "has one observation, and calibrated needs two"),
        (area({1990: 200_000, 2000: 300_000}, coefficients="fit"), "from 10 places or more"),
        (area({1990: 1, 2000: 2}, coefficients={"rural_urgd": 3, "half_life_years": 7}), "Did you mean 3%"),
    ],
)
def test_refusals(scenario, message):
    with pytest.raises(urbpipe.InputError, match=message):
        urbpipe.run(scenario)
