import numpy as np
import pytest

import urbpipe
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.views import EVERYWHERE, Key


def view(run, key, variant="medium"):
    return Atlas(run, run.variants).places[key].views[variant]


def test_all_areas_are_summed_where_no_region_holds_them(federation):
    everywhere = view(federation, EVERYWHERE, "high")
    stored = federation.table("areas", "high").groupby("year")[["urban", "total"]].sum()
    assert everywhere.series["percent_urban"] == pytest.approx(100 * stored["urban"] / stored["total"])
    assert everywhere.projected_from == 2011


def test_a_region_that_holds_them_all_takes_that_place(federation_scenario):
    regions = {"values": {"North": ["008", "NO"], "Union": ["North", "STP"]}}
    run = urbpipe.run(
        federation_scenario | {"sources": federation_scenario["sources"] | {"regions": regions}}
    )
    assert EVERYWHERE not in Atlas(run, run.variants).places
    assert view(run, Key("region", "North")).within == [Key("region", "Union")]
    assert view(run, Key("area", "NO")).within == [Key("region", "North"), Key("region", "Union")]


def test_size_classes_add_up_to_urban_though_an_area_has_no_cities(federation):
    series = view(federation, EVERYWHERE).series
    people = np.sum(
        [values for name, values in series.items() if name.startswith("class_population")], axis=0
    )
    assert people[:36] == pytest.approx(series["urban"][:36])
    assert np.isnan(people[36:]).all()
    assert series["class_cities:smaller"][0] == 2


def test_cities_of_one_name_stay_apart(federation):
    sizes = [view(federation, Key("city", "Mill", area)).series["population"][0] for area in ("008", "NO")]
    assert sizes == pytest.approx([1e5, 5e4])
