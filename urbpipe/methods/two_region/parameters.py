"""Parameters of Ledent's two-region models."""

from abc import abstractmethod
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from urbpipe.common.fields import Fraction, Rate
from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Areas, Concern, Forecast
from urbpipe.methods.two_region import equations
from urbpipe.methods.wording import LEDENT, percent
from urbpipe.numerics import shares
from urbpipe.numerics.series import Floats

GrossRate = Annotated[Rate, Field(ge=0)]


class _TwoRegion(AreaMethod):
    makes_totals = True
    citation = LEDENT

    rural_increase: Rate
    """Rural births less deaths, `r`."""
    urban_increase: Rate
    """Urban births less deaths, `u`."""

    @abstractmethod
    def system(self, share: Floats) -> equations.System: ...

    def project(self, areas: Areas) -> Forecast:
        elapsed, start = areas.shares.years_since_last(areas.years), areas.shares.last_value[:, None]
        stays = shares.at_bound(start)
        system = self.system(np.where(stays, 0.5, start))
        ahead = np.where(stays, start, equations.share_after(system, elapsed.clip(min=0)))
        share = np.where(elapsed > 0, ahead, areas.share)
        modelled = (elapsed > -1) & ~stays & ~shares.at_bound(share)
        flows = {
            name: np.where(modelled, rate, np.nan) for name, rate in equations.flows(system, share).items()
        }
        equilibrium = np.where(stays, start, equations.equilibrium(system))[:, 0]
        runs_away = (system.riccati()[1] < 0) & (share[:, -1] == 1) & ~stays[:, 0]
        empties = (share[:, -1] == 0) & ~stays[:, 0]
        return Forecast(
            share,
            total=None if system.f else self._own_totals(areas, system, elapsed),
            diagnostics=flows | {"equilibrium_percent_urban": 100 * equilibrium},
            cautions=[
                Concern(
                    "wholly_urban",
                    "The urban-rural ratio diverges, and the share then stays at 100 per cent",
                    runs_away,
                ),
                Concern(
                    "emptied", "Migration empties the urban areas, and the share then stays at 0", empties
                ),
            ],
        )

    def _own_totals(self, areas: Areas, system: equations.System, elapsed: Floats) -> Floats:
        """From the launch on, through the last total given, if that is of the launch year."""
        share, given = areas.shares.last_value[:, None], areas.totals
        rate = self.rural_increase + (self.urban_increase - self.rural_increase) * share
        # Within a year of the observation, and at 0 or 100 per cent urban, the share is as it was observed.
        stays, lead = shares.at_bound(share), (areas.shares.last_time - given.last_time)[:, None]
        with np.errstate(over="ignore"):
            level = np.exp(rate * (lead + np.where(stays, elapsed, elapsed.clip(max=0))))
            own = (
                given.last_value[:, None]
                * level
                * np.where(stays, 1, equations.total_growth(system, elapsed.clip(min=0)))
            )
        is_wanted = (elapsed > 0) | ((elapsed > -1) & np.isnan(areas.total))
        return np.where(is_wanted & (lead < 1), own, np.nan)

    def _with_migration(self, migration: str) -> str:
        return (
            f"Births less deaths add {percent(self.rural_increase)} a year to the rural population and "
            f"{percent(self.urban_increase)} to the urban. {migration}."
        )


class Keyfitz(_TwoRegion):
    """A constant net flow from the countryside."""

    name: Literal["keyfitz"]

    net_migration: Rate
    """Net rural outmigration, `m`, per rural resident."""

    def system(self, share: Floats) -> equations.System:
        return equations.keyfitz(share, self.rural_increase, self.urban_increase, self.net_migration)

    def in_words(self) -> str:
        return self._with_migration(
            f"Each year a net {percent(self.net_migration)} of rural people move to urban areas"
        )


class _GrossFlows(_TwoRegion):
    rural_outmigration: GrossRate
    """Moves to urban areas per rural resident, `o_r`."""
    urban_outmigration: GrossRate
    """Moves to rural areas per urban resident, `o_u`."""

    @property
    def rates(self) -> tuple[float, float, float, float]:
        return self.rural_increase, self.urban_increase, self.rural_outmigration, self.urban_outmigration

    def in_words(self) -> str:
        return self._with_migration(
            f"Each year {percent(self.rural_outmigration)} of rural people move to urban areas, "
            f"and {percent(self.urban_outmigration)} of urban people move the other way"
        )


class Rogers(_GrossFlows):
    """Constant gross flows both ways."""

    name: Literal["rogers"]

    def system(self, share: Floats) -> equations.System:
        return equations.rogers(share, *self.rates)


class UnGravity(_GrossFlows):
    """Gross flows that rise with the size of their destination."""

    name: Literal["un_gravity"]

    rural_constant_share: Fraction = Field(0.5, ge=-10, le=10)
    """The part of rural outmigration that does not depend on the share urban, `s`."""
    urban_constant_share: Fraction = Field(0.5, ge=-10, le=10)
    """The same for urban outmigration, `v`."""
    f: Rate = 0.0
    """The second stage: `r − u` falls by `f` for each unit that `U/R` rises. Needs totals."""

    def idle_keys(self) -> dict[str, str]:
        flows = {"rural": self.rural_outmigration, "urban": self.urban_outmigration}
        return {
            f"{side}_constant_share": f"{side}_outmigration is 0" for side, rate in flows.items() if not rate
        }

    def system(self, share: Floats) -> equations.System:
        return equations.un_gravity(
            share, *self.rates, self.rural_constant_share, self.urban_constant_share, self.f
        )

    def in_words(self) -> str:
        said = f"{super().in_words()} Those rates then change with the size of each destination."
        return said + " The gap in births less deaths also changes with the share urban." * bool(self.f)
