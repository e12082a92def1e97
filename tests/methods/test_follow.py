import numpy as np
import pytest

import urbpipe
from urbpipe.numerics.series import logit

TOTAL = {2000: 1000, 2060: 2000}


def run(reference, urban=None, regions=None, **method):
    urban = urban or {"Hill": {2000: "15%", 2010: "20%"}}
    sources = {
        "total": dict.fromkeys(urban, TOTAL),
        "urban": urban,
        "reference": reference,
        "regions": regions,
    }
    sources = {kind: {"values": values} for kind, values in sources.items() if values}
    return urbpipe.run({"years": {"end": 2060}, "sources": sources, "method": {"name": "follow"} | method})


def percent(result, area="Hill"):
    return result.areas.query("area == @area").set_index("year").percent_urban


def test_the_odds_move_as_the_references_do():
    found = percent(run({2010: "50%", 2060: "80%"}))
    assert found[[2010, 2035, 2060]].tolist() == pytest.approx([20, 100 / 3, 50])


def test_meet_by_closes_the_gap():
    found = percent(run({2010: "50%", 2060: "50%"}, meet_by=2030))
    assert found[[2020, 2030, 2060]].tolist() == pytest.approx([100 / 3, 50, 50])


def test_a_reference_in_persons_is_set_against_the_totals():
    assert percent(run({2000: 150, 2060: 1000}, meet_by=2060))[2060] == pytest.approx(50)


def test_after_the_reference_its_urgd_fades_with_a_warning():
    result = run({2010: "50%", 2030: "70%"})
    urgd = np.diff(logit(percent(result).loc[2029:].to_numpy() / 100))
    assert 0.03 > urgd[1] > urgd[-1] > 0
    assert result.manifest["warning_kinds"] == ["reference_ends"]


def test_an_area_without_a_path_follows_its_nearest_region_that_has_one():
    urban = {area: {2000: "15%", 2010: "20%"} for area in ("Hill", "Lake", "Isle")}
    paths = {"North": {2010: "50%", 2060: "80%"}, "Nation": {2010: "50%", 2060: "50%"}, "Far": {2010: "9%"}}
    regions = {"Nation": ["North", "Isle"], "North": ["Upland", "Lake"], "Upland": ["Hill"]}
    result = run(paths, urban, regions)
    assert [percent(result, area)[2060] for area in urban] == pytest.approx([50, 50, 20])
    assert "Hill follows North, Isle follows Nation" in result.warnings[0]


@pytest.mark.parametrize(
    ("path", "last"), [(["100%", "100%"], 20), (["50%", "100%"], 100), (["0%", "10%"], 30)]
)
def test_a_reference_at_a_bound(path, last):
    assert percent(run(dict(zip([2010, 2060], path, strict=True))))[2060] == pytest.approx(last)


@pytest.mark.parametrize(
    ("reference", "method", "said"),
    [
        (None, {}, "Add sources.reference"),
        ({"Lake": {2010: "5%", 2060: "9%"}}, {}, "None of its places"),
        ({2060: "50%"}, {}, "Hill has no path"),
        ({1990: "5%", 2005: "9%"}, {}, "ends before its projection starts"),
        ({2010: "5%", 2060: "9%"}, {"meet_by": 2010}, "Raise meet_by"),
    ],
)
def test_what_cannot_be_followed_is_refused(reference, method, said):
    with pytest.raises(urbpipe.InputError, match=said):
        run(reference, **method)
