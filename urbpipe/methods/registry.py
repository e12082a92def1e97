"""Every method that a scenario can name. To register one, add its parameter model to a union below."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from urbpipe.common.fields import lower
from urbpipe.methods.arithmetic.parameters import Arithmetic
from urbpipe.methods.c_coefficient.parameters import CCoefficient
from urbpipe.methods.calibrated_areas.parameters import CalibratedAreas
from urbpipe.methods.calibrated_towns.parameters import CalibratedTowns
from urbpipe.methods.comparative.parameters import Comparative
from urbpipe.methods.follow.parameters import Follow
from urbpipe.methods.geometric.parameters import Geometric
from urbpipe.methods.graphical.parameters import Graphical
from urbpipe.methods.incremental.parameters import Incremental
from urbpipe.methods.logistic.parameters import Logistic
from urbpipe.methods.manual_viii.parameters import AnnualUrgd, LogisticTable
from urbpipe.methods.master_plan.parameters import MasterPlan
from urbpipe.methods.two_region.parameters import Keyfitz, Rogers, UnGravity
from urbpipe.methods.wup_areas.parameters import Wup
from urbpipe.methods.wup_cities.parameters import WupCities

AreaMethods = (
    CalibratedAreas | AnnualUrgd | LogisticTable | Wup | Follow | CCoefficient | Keyfitz | Rogers | UnGravity
)
CityMethods = (
    CalibratedTowns
    | WupCities
    | Arithmetic
    | Geometric
    | Incremental
    | Logistic
    | Graphical
    | Comparative
    | MasterPlan
)


def _named(value: Any) -> Any:
    method = {"name": value} if isinstance(value, str) else value
    is_named = isinstance(method, dict) and "name" in method
    return method | {"name": lower(method["name"])} if is_named else method


AnyAreaMethod = Annotated[AreaMethods, Field(discriminator="name"), BeforeValidator(_named)]
AnyCityMethod = Annotated[CityMethods, Field(discriminator="name"), BeforeValidator(_named)]
