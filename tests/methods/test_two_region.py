"""The closed forms against numerical integration of the two populations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from urbpipe.methods.two_region import equations as two_region

INDIA = np.array([[0.197]])
SYSTEMS = {
    "keyfitz": two_region.keyfitz(INDIA, 0.0215, 0.0195, 0.00435),
    "keyfitz with no linear term": two_region.keyfitz(INDIA, 0.03125, 0.015625, 0.015625),
    "keyfitz with an equilibrium": two_region.keyfitz(INDIA, 0.03, 0.01, 0.005),
    "towns that empty": two_region.keyfitz(INDIA, 0.02, 0.02, -0.004),
    "nothing moves": two_region.keyfitz(INDIA, 0.02, 0.02, 0),
    "rogers": two_region.rogers(INDIA, 0.0215, 0.0195, 0.0068, 0.01),
    "rogers with no return flow": two_region.rogers(INDIA, 0.0215, 0.0195, 0.0068, 0),
    "rogers with only a return flow": two_region.rogers(INDIA, 0.02, 0.02, 0, 0.01),
    "zero discriminant": two_region.rogers(INDIA, 0.015625, 0.03125, 0, 0.015625),
    "gravity": two_region.un_gravity(INDIA, 0.0215, 0.0195, 0.0068, 0.01),
    "gravity with v above 1": two_region.un_gravity(INDIA, 0.0215, 0.0195, 0.0068, 0.01, 0.5, 2),
    "second stage": two_region.un_gravity(INDIA, 0.0215, 0.0195, 0.0068, 0.01, f=0.00102),
    "second stage with f = k": two_region.un_gravity(INDIA, 0.0215, 0.0195, 0.0068, 0.01, f=0.005),
    "negative discriminant": two_region.un_gravity(INDIA, 0.0215, 0.0195, 0.0068, 0.01, f=0.01),
}


def integrated(system, years):
    """The share and the total, from the flows of people. They stop when either population runs out."""
    start = system.launch_share.item()
    j, l = np.ravel(system.j)[0], np.ravel(system.l)[0]  # noqa: E741

    def change(_, state):
        urban = state[0]
        rural = 1 - urban
        moved = (system.i + j * urban) * rural - (system.k + l * rural) * urban
        gap = system.rural_increase - system.urban_increase + system.f * start / (1 - start)
        rural_excess = gap * rural - system.f * urban
        return [moved - urban * rural_excess, system.urban_increase + rural_excess]

    def run_out(_, state):
        return state[0] * (1 - state[0])

    run_out.terminal = True
    path = solve_ivp(
        change, (0, years[-1]), [start, 0], "DOP853", None, True, run_out, rtol=1e-11, atol=1e-13
    )
    share, log_total = path.sol(np.minimum(years, path.t[-1]))
    return share, np.exp(log_total)


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_share_over_a_thousand_years(name):
    years = np.arange(1001.0)
    share = two_region.share_after(SYSTEMS[name], years[None])[0]
    np.testing.assert_allclose(share, integrated(SYSTEMS[name], years)[0], rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", ["keyfitz", "rogers", "gravity", "zero discriminant"])
def test_the_models_own_total_over_a_thousand_years(name):
    years = np.arange(1001.0)
    total = two_region.total_growth(SYSTEMS[name], years[None])[0]
    np.testing.assert_allclose(total, integrated(SYSTEMS[name], years)[1], rtol=1e-8)


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_equilibrium_is_where_the_share_ends(name):
    end = two_region.share_after(SYSTEMS[name], np.array([[1e12]]))
    assert two_region.equilibrium(SYSTEMS[name]) == pytest.approx(end, abs=1e-8)


def test_ledents_printed_f_diverges_after_220_years():
    share = two_region.share_after(SYSTEMS["negative discriminant"], np.arange(1001.0)[None])[0]
    assert (share[:220] < 1).all()
    assert (share[221:] == 1).all()


def per_thousand(low, high):
    return st.integers(low, high).map(lambda rate: rate / 1000)


@given(
    share=per_thousand(10, 990),
    increase=st.tuples(per_thousand(-20, 40), per_thousand(-20, 40)),
    outmigration=st.tuples(per_thousand(1, 50), per_thousand(1, 50)),
    constant_shares=st.tuples(per_thousand(100, 2000), per_thousand(100, 2000)),
    f=per_thousand(0, 20),
)
def test_any_rates(share, increase, outmigration, constant_shares, f):
    system = two_region.un_gravity(np.array([[share]]), *increase, *outmigration, *constant_shares, f)
    years = np.arange(0.0, 301, 10)
    closed = two_region.share_after(system, years[None])[0]
    np.testing.assert_allclose(closed, integrated(system, years)[0], rtol=0, atol=1e-7)
    end = two_region.share_after(system, np.array([[1e12]]))
    assert two_region.equilibrium(system) == pytest.approx(end, abs=1e-7)
