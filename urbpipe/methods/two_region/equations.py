"""Urbanization from natural increase and migration: the three models of Ledent (1980), IIASA RR-80-1.

With `S = U/R` all three are `dS/dt = i + b·S − c·S²`. Rates are fractions per year.
"""

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats


@dataclass(frozen=True)
class System:
    """A rural and an urban population, and the rates that move them, as fractions per year.

    Attributes
    ----------
    launch_share : array (area, 1)
        The share urban `p` at the launch, strictly between 0 and 1.
    rural_increase, urban_increase
        `r` and `u`: births less deaths.
    i, j
        Rural outmigration is `i + j·p` (eq. 54). `j` may be an array (area, 1).
    k, l
        Urban outmigration is `k + l·(1 − p)` (eq. 55). `l` may be an array (area, 1).
    f
        The fall in `r − u` for each unit by which `S = U/R` rises above its launch value `S0` (eq. 70, 71).
    """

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
    """Set up the Keyfitz model: a constant net rate of migration out of the countryside.

    Parameters
    ----------
    share : array (area, 1)
        The share urban at the launch, strictly between 0 and 1.
    rural_increase, urban_increase : float
        `r` and `u`: births less deaths, per resident and year.
    net_migration : float
        `m`: net moves to the urban areas, per rural resident and year.

    Returns
    -------
    System
        For `share_after`, `equilibrium`, `total_growth` and `flows`.

    Notes
    -----
        dR/dt = (r − m)·R
        dU/dt = m·R + u·U
        dS/dt = m + (u + m − r)·S

    `U` and `R` are the urban and rural population (the paper's `P_u` and `P_r`), and `S = U/R`.

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1,
    section I, eq. 1, 2 and 4.
    """
    return System(share, rural_increase, urban_increase, i=net_migration)


def rogers(
    share: Floats, rural_increase: float, urban_increase: float, rural_out: float, urban_out: float
) -> System:
    """Set up the Rogers model: constant gross rates of migration both ways.

    Parameters
    ----------
    share : array (area, 1)
        The share urban at the launch, strictly between 0 and 1.
    rural_increase, urban_increase : float
        `r` and `u`: births less deaths, per resident and year.
    rural_out, urban_out : float
        `o_r` and `o_u`: moves out of the rural and the urban areas, per resident and year.

    Returns
    -------
    System
        For `share_after`, `equilibrium`, `total_growth` and `flows`.

    Notes
    -----
        dR/dt = (r − o_r)·R + o_u·U
        dU/dt = o_r·R + (u − o_u)·U
        dS/dt = o_r + (u − o_u − r + o_r)·S − o_u·S²

    `U` and `R` are the urban and rural population (the paper's `P_u` and `P_r`), and `S = U/R`.

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1,
    section II, eq. 21-23.
    """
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
    """Set up the United Nations model: gross rates of migration that rise with their destination's share.

    Parameters
    ----------
    share : array (area, 1)
        The share urban at the launch, strictly between 0 and 1.
    rural_increase, urban_increase : float
        `r` and `u`: births less deaths, per resident and year.
    rural_out, urban_out : float
        `o_r` and `o_u`: moves out of the rural and the urban areas, per resident and year, at the launch.
    rural_constant_share, urban_constant_share : float, default 0.5
        `s` and `v`: the parts of `o_r` and `o_u` that do not depend on the share. The defaults are the
        paper's `i = o_r/2` and `k = o_u/2` (table 10).
    f : float, default 0
        The fall in `r − u`, per year, for each unit by which `S` rises. 0 is the model's first stage.

    Returns
    -------
    System
        For `share_after`, `equilibrium`, `total_growth` and `flows`.

    Notes
    -----
    With `p` the share urban, `S = p/(1 − p)`, and `p0` and `S0` their values at the launch,

        o_r(t) = i + j·p,          i = s·o_r,    j = (1 − s)·o_r/p0
        o_u(t) = k + l·(1 − p),    k = v·o_u,    l = (1 − v)·o_u/(1 − p0)
        dS/dt = i + (u − r − f·S0 − k − l + i + j)·S − (k − f)·S²

    The last is eq. 62 for `f = 0`, and otherwise eq. 72, which prints `b` where `a` is meant. The paper's
    figures for India follow these `j` and `l`, and not the 0.0154 and 0.0065 that it prints.

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1,
    section III, eq. 54, 55, 62 and 68-72.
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
    """Project the share urban under any of the three models, in closed form.

    Parameters
    ----------
    system : System
        From `keyfitz`, `rogers` or `un_gravity`.
    years : array (area, time)
        Years since the launch; not negative, and not necessarily whole.

    Returns
    -------
    array (area, time)
        The share urban, 0 to 1. Once either population has run out, it stays at 0 or 1.

    Notes
    -----
        dS/dt = i + b·S − c·S²,    b = u − r − f·S0 − k − l + i + j,    c = k − f

    `S` is urban over rural, `S0` its launch value, and the rates are those of `System`. With `q² = b²/4 +
    i·c` and `τ = tanh(q·t)/q`, the solution `t` years on is

        S = (S0 + τ·(b·S0/2 + i))/(1 + τ·(c·S0 − b/2))

    and the share is `S/(1 + S)`. This is the paper's eq. 18 and 49 in a form that also holds for `c = 0`, for
    `q = 0` (`τ = t`) and for `q² < 0` (`τ = tan(|q|·t)/|q|`).

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1, eq. 4,
    18, 23, 49, 62 and 72.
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
    """The share urban that each area tends to.

    Parameters
    ----------
    system : System
        From `keyfitz`, `rogers` or `un_gravity`.

    Returns
    -------
    array (area, 1)
        0 to 1. It is 0 or 1 where no stable root lies in the direction in which the share moves.

    Notes
    -----
        S_A = (b + √(b² + 4·i·c))/(2·c)

    `S_A` is the stable root of `dS/dt = i + b·S − c·S²` (see `share_after`), where `S` is urban over rural.
    The share is `S_A/(1 + S_A)`.

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1, eq. 24
    and 63.
    """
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
    """The growth of the model's own total population, for constant rates of increase (`f = 0`).

    Parameters
    ----------
    system : System
        From `keyfitz`, `rogers` or `un_gravity`.
    years : array (area, time)
        Years since the launch, from 0, rising by at most 1 a column.

    Returns
    -------
    array (area, time)
        The total over its value at the launch.

    Notes
    -----
        d ln T/dt = r + (u − r)·p

    `T` is the total, `p` the share urban, and `r` and `u` the rural and urban natural increase. It is the sum
    of the two populations' equations, in which migration cancels. Gauss's four-point rule integrates each
    step to rounding error.

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1, eq. 1
    and 2, or 21 and 22.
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
    """The migration rates at each share, and the urban growth rate split by its causes.

    Parameters
    ----------
    system : System
        From `keyfitz`, `rogers` or `un_gravity`.
    share : array (area, time)
        `p`, the share urban, 0 to 1.

    Returns
    -------
    dict of array (area, time)
        Fractions per year, with `S = p/(1 − p)` and the rates of `System`:

        - `rural_outmigration`: `o_r = i + j·p`
        - `urban_outmigration`: `o_u = k + l·(1 − p)`
        - `net_migration`, per rural resident: `m = o_r − o_u·S`
        - `urban_growth_from_migration`: `m/S`
        - `urban_growth_from_natural_increase`: `u`
        - `natural_increase_gap`, in the second stage only: `r − u − f·(S − S0)`

    References
    ----------
    Ledent, J. (1980). Comparative Dynamics of Three Demographic Models of Urbanization. IIASA RR-80-1, eq.
    14, 54, 55, 66 and 70.
    """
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
