"""Urbanization from natural increase and migration: the three models of Ledent (1980), IIASA RR-80-1.

With `S = U/R` all three are `dS/dt = i + b·S − c·S²`. Rates are fractions per year.
"""

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats


@dataclass(frozen=True)
class System:
    """Rural outmigration is `i + j·p`, urban outmigration `k + l·(1 − p)`; arrays are area × 1."""

    launch_share: Floats
    rural_increase: float
    urban_increase: float
    i: float
    j: float | Floats = 0.0
    k: float = 0.0
    l: float | Floats = 0.0  # noqa: E741 (the paper's name)
    f: float = 0.0

    def increase_gap(self, share: Floats) -> Floats:
        """`r − u`, which in the second stage falls by `f·(S − S0)` (eq. 70)."""
        fall = self.f * (_ratio(share) - _ratio(self.launch_share)) if self.f else np.zeros_like(share)
        return self.rural_increase - self.urban_increase - fall

    def riccati(self) -> tuple[Floats, float]:
        """`b` and `c` (eq. 4, 23, 62 and 72)."""
        gap_when_rural = self.increase_gap(np.zeros_like(self.launch_share))
        return -gap_when_rural - self.k - self.l + self.i + self.j, self.k - self.f


def keyfitz(share: Floats, rural_increase: float, urban_increase: float, net_migration: float) -> System:
    """A constant net flow out of the rural population (eq. 1, 2)."""
    return System(share, rural_increase, urban_increase, i=net_migration)


def rogers(
    share: Floats, rural_increase: float, urban_increase: float, rural_out: float, urban_out: float
) -> System:
    """Constant gross flows both ways (eq. 21, 22)."""
    return System(share, rural_increase, urban_increase, i=rural_out, k=urban_out)


def un_gravity(
    share: Floats,
    rural_increase: float,
    urban_increase: float,
    rural_out: float,
    urban_out: float,
    rural_constant_share: float = 0.5,
    urban_constant_share: float = 0.5,
    f: float = 0.0,
) -> System:
    """Gross flows that rise with the size of their destination (eq. 54, 55); `f` gives the second stage.

    The constant shares, a half each in the paper, split the launch year's rates into their two parts.
    """
    return System(
        share,
        rural_increase,
        urban_increase,
        i=rural_constant_share * rural_out,
        j=(1 - rural_constant_share) * rural_out / share,
        k=urban_constant_share * urban_out,
        l=(1 - urban_constant_share) * urban_out / (1 - share),
        f=f,
    )


def share_after(system: System, years: Floats) -> Floats:
    """The share urban `years` (area × time, not negative) after the launch, in closed form.

    `S` is the ratio of the two parts of a linear system, whose matrix exponential holds for every sign
    of the discriminant and for `c = 0`. Once either part has run out, the share stays at 0 or 1.
    """
    b, c = system.riccati()
    urban, rural = system.launch_share, 1 - system.launch_share
    urban_rate, rural_rate = b / 2 * urban + system.i * rural, c * urban - b / 2 * rural
    square = b**2 / 4 + system.i * c
    root = np.sqrt(np.abs(square))
    with np.errstate(divide="ignore", invalid="ignore"):
        # Dividing through by cosh keeps a thousand years from overflowing.
        hyperbolic = np.where(root > 0, np.tanh(root * years) / root, years)
        odd = np.where(square < 0, np.sin(root * years) / root, hyperbolic)
        even = np.where(square < 0, np.cos(root * years), 1.0)
        urban_now, rural_now = even * urban + odd * urban_rate, even * rural + odd * rural_rate
        inside = urban_now / (urban_now + rural_now)
    ended = (urban_now <= 0) | (rural_now <= 0) | ((square < 0) & (root * years >= np.pi))
    return np.where(ended, rural_rate * urban < urban_rate * rural, inside)


def equilibrium(system: System) -> Floats:
    """The share that each area tends to (eq. 24, 63): 0 or 1 where nothing holds it short of that."""
    b, c = system.riccati()
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.sqrt(b**2 + 4 * system.i * c)
        stable = np.where(b < 0, 2 * system.i / (root - b), (b + root) / (2 * c))
        start = _ratio(system.launch_share)
        drift = system.i + b * start - c * start**2
        reached = np.isfinite(stable) & (stable >= 0) & ((stable - start) * drift > 0)
        settled = np.where(reached, stable / (1 + stable), drift > 0)
    return np.where(drift == 0, system.launch_share, settled)


def total_growth(system: System, years: Floats) -> Floats:
    """The total over its launch value, for constant rates of increase; `years` rises by at most 1 a step.

    `ln T` grows at `r + (u − r)·p`, which Gauss's rule integrates year by year to rounding error.
    """
    nodes, weights = np.polynomial.legendre.leggauss(4)
    step = np.diff(years, prepend=years[:, :1])
    mean_share = sum(
        weight / 2 * share_after(system, years - step * (1 - node) / 2)
        for node, weight in zip(nodes, weights, strict=True)
    )
    rate = system.rural_increase + (system.urban_increase - system.rural_increase) * mean_share
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(np.cumsum(rate * step, axis=1)))


def flows(system: System, share: Floats) -> dict[str, Floats]:
    """Migration rates, and the urban growth rate split by cause, at each share (eq. 56-61, 66)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rural_out = system.i + system.j * share
        urban_out = system.k + system.l * (1 - share)
        net = rural_out - urban_out * _ratio(share)
        rates = {
            "rural_outmigration": rural_out,
            "urban_outmigration": urban_out,
            "net_migration": net,
            "urban_growth_from_migration": net / _ratio(share),
            "urban_growth_from_natural_increase": np.full_like(share, system.urban_increase),
        }
        return rates | ({"natural_increase_gap": system.increase_gap(share)} if system.f else {})


def _ratio(share: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return share / (1 - share)
