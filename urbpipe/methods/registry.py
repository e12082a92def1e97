"""Every method that a scenario can name. To register one, add its parameter model to a union below."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from urbpipe.common.fields import lower
from urbpipe.methods.arithmetic.parameters import Arithmetic
from urbpipe.methods.c_coefficient.parameters import CCoefficient
from urbpipe.methods.calibrated_areas.parameters import CalibratedAreas
from urbpipe.methods.calibrated_towns.parameters import CalibratedTowns
from urbpipe.methods.comparative.parameters import Comparative
from urbpipe.methods.decreasing_rate.parameters import DecreasingRate
from urbpipe.methods.follow.parameters import Follow
from urbpipe.methods.geometric.parameters import Geometric
from urbpipe.methods.graphical.parameters import Graphical
from urbpipe.methods.incremental.parameters import Incremental
from urbpipe.methods.logistic.parameters import Logistic
from urbpipe.methods.manual_viii.parameters import AnnualUrgd, LogisticTable
from urbpipe.methods.master_plan.parameters import MasterPlan
from urbpipe.methods.mean.parameters import AreaMean, CityMean
from urbpipe.methods.ratio.parameters import Ratio
from urbpipe.methods.two_region.parameters import Keyfitz, Rogers, UnGravity
from urbpipe.methods.wup_areas.parameters import Wup
from urbpipe.methods.wup_cities.parameters import WupCities

_ForAreas = (
    CalibratedAreas | AnnualUrgd | LogisticTable | Wup | Follow | CCoefficient | Keyfitz | Rogers | UnGravity
)
_ForCities = (
    CalibratedTowns
    | WupCities
    | Arithmetic
    | Geometric
    | Incremental
    | DecreasingRate
    | Logistic
    | Graphical
    | Ratio
    | Comparative
    | MasterPlan
)


def _named(value: Any) -> Any:
    method = {"name": value} if isinstance(value, str) else value
    is_named = isinstance(method, dict) and "name" in method
    return method | {"name": lower(method["name"])} if is_named else method


_BY_NAME, _NAMED = Field(discriminator="name"), BeforeValidator(_named)


class MeanForAreas(AreaMean):
    """The mean of other methods' shares urban."""

    of: tuple[Annotated[_ForAreas, _BY_NAME, _NAMED], ...] = Field(min_length=2, max_length=20)
    """The methods, each by name or with its parameters."""


class MeanForCities(CityMean):
    """The mean of other methods' populations."""

    of: tuple[Annotated[_ForCities, _BY_NAME, _NAMED], ...] = Field(min_length=2, max_length=20)
    """The methods, each by name or with its parameters. They are not variants."""


AreaMethods, CityMethods = _ForAreas | MeanForAreas, _ForCities | MeanForCities
AnyAreaMethod = Annotated[_ForAreas | MeanForAreas, _BY_NAME, _NAMED]
AnyCityMethod = Annotated[_ForCities | MeanForCities, _BY_NAME, _NAMED]
