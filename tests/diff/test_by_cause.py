import json
from pathlib import Path

import pytest

import urbpipe
from urbpipe.diff.rendering import as_html, as_json

STORED = Path(__file__).parents[1] / "store" / "format-1"
STEADY, RISING = ({"name": "annual_urgd", "urgd": rate} for rate in ("0%", "25%"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(total=2000, urban=None, file="data/totals.csv", **keys):
        Path(file).parent.mkdir(exist_ok=True)
        Path(file).write_text(f"area,year,population\nA,2000,1000\nA,2002,{total}\nB,2000,500\nB,2002,500\n")
        sources = {"total": file, "urban": {"values": urban or {"A": {2000: 500}, "B": {2000: 250}}}}
        scenario = {"years": {"start": 2000, "end": 2002}, "sources": sources, "method": STEADY}
        return urbpipe.run(scenario | keys, out="outputs")

    return make


def parts(each):
    return pytest.approx((each.from_totals, each.from_share, each.from_method), abs=1e-3)


def test_the_uns_revision_of_2018_is_mostly_method(real_data):
    def wup(year):
        names = {"total": f"wup{year}-totals", "urban": f"wup{year}-observations", "regions": "regions"}
        sources = {source: f"{name}.csv" for source, name in names.items()}
        scenario = {"years": {"start": 1950, "end": 2050}, "sources": sources, "method": f"wup{year}"}
        return urbpipe.run(scenario, data_dir=real_data / "tidy")

    found = urbpipe.compare(wup(2014), wup(2018), by_cause=True, data_dir=real_data)
    world = next(each for each in found.traces if each.name == "World")
    assert (round(world.change), round(world.from_method)) == (341_519_629, 209_870_012)
    for each in (*found.traces, *found.movers[0].by_people):
        assert each.from_totals + each.from_share + each.from_method == pytest.approx(each.change, abs=1e-3)
    rows = found.attribution
    assert (rows.from_totals + rows.from_share + rows.from_method - rows.change).abs().max() < 1e-3


def test_data_and_method_are_parted_in_every_format(run):
    old, new = run(), run(3000, method=RISING)
    assert "--by-cause" in str(urbpipe.compare(old, new))
    found = urbpipe.compare(old, new, by_cause=True)
    assert parts(found.movers[0].by_people[0]) == (500, 0, 215.9425)  # Manual VIII: 500, 928.5, 1,715.9
    assert "from method" in str(found)
    assert "From method" in as_html(found)
    assert json.loads(as_json(found))["traces"][0]["from_method"] == pytest.approx(277.9542)


def test_inputs_are_found_by_hash_and_needed_only_if_the_method_changed(run):
    old, same_method, new = run(), run(3000), run(3000, method=RISING)
    Path("data/totals.csv").rename("renamed.csv")
    assert urbpipe.compare(old, new, by_cause=True).traces[0].from_totals == pytest.approx(500)
    Path("renamed.csv").unlink()
    with pytest.raises(urbpipe.InputError, match=r"needs totals\.csv .* --data-dir"):
        urbpipe.compare(old, new, by_cause=True)
    assert parts(urbpipe.compare(old, same_method, by_cause=True).traces[0]) == (500, 0, 0)
    Path("data/totals.csv").write_text("other")
    with pytest.raises(urbpipe.InputError, match="has changed since the run"):
        urbpipe.compare(old, new, by_cause=True)


def test_a_revision_that_no_longer_reproduces_is_refused(run):
    old, new = run(), run(method=RISING)
    new.manifest["scenario"]["variants"]["default"]["method"]["urgd"] = 0.01
    with pytest.raises(urbpipe.InputError, match="cannot tell method from code"):
        urbpipe.compare(old, new, by_cause=True)


def test_an_area_that_the_old_method_cannot_run_is_named_and_not_split(run):
    counts = {"A": {2000: 500, 2002: 1000}, "B": {2000: 250, 2002: 250}}
    old = run(urban=counts, method="wup2018", overrides={"B": {"method": "wup2018"}})
    found = urbpipe.compare(
        old, run(3000, counts | {"A": {2000: 500, 2002: 1500}, "B": {2000: 300}}), by_cause=True
    )
    assert (parts(found.traces[0]), found.traces[0].unsplit) == ((500, 0, 0), pytest.approx(50))
    assert "not split: B." in str(found)


def test_cities_are_split_into_data_and_method():
    def town(last, method):
        sources = {"cities": {"values": {"Mill": {2000: 1000, 2010: last}}}}
        return urbpipe.run({"years": {"end": 2020}, "sources": sources, "cities": {"method": method}})

    found = urbpipe.compare(town(2000, "arithmetic"), town(3000, "geometric"), by_cause=True)
    (move,) = found.movers[0].by_people
    assert (move.from_data, move.from_method) == pytest.approx((2000, 4000))
    assert "Mill's population for 2010: 2,000 → 3,000" in str(found)


def test_variants_stored_by_the_first_release_differ_by_method_alone():
    found = urbpipe.compare(STORED, variant=("central", "fast"), by_cause=True)
    assert parts(found.traces[0]) == (0, 0, found.traces[0].change)
    assert "any change of code counts as method" in str(found)


def test_the_given_figure_is_named_and_not_the_years_around_it(run):
    old = run(urban={"A": {"2000-09-01": 500}, "B": {2000: 250}})
    new = run(20000, {"A": {"2000-09-01": 510}, "B": {2000: 250}})
    found = urbpipe.compare(old, new)
    assert [each.count for each in found.figures] == [1, 1]
    text = str(found)
    assert "A's urban population for 2000-09-01: 500 → 510" in text
    assert text.index("A's total for 2002: 2,000 → 20,000") < text.index("totals.csv")
    assert "2,000 → 20,000" in as_html(found)
    assert not urbpipe.compare(old, new, area="B").figures
    del old.manifest["given"]
    assert "stored without its input figures" in str(urbpipe.compare(old, new))


def test_a_census_with_its_own_totals_is_named_by_its_counts():
    def census(urban, total):
        rows = [{"area": "A", "year": 2000, "urban": urban, "total": total}]
        return urbpipe.run({"years": {"end": 2000}, "sources": {"urban": {"values": rows}}, "method": STEADY})

    for new, expected in [(census(310, 900), ("urban", 300, 310)), (census(300, 950), ("total", 900, 950))]:
        (figure,) = urbpipe.compare(census(300, 900), new).figures[0].largest
        assert (figure.measure, figure.old, figure.new) == expected


def test_a_tolerance_of_one_draws_a_warning(cli):
    assert "means 100 per cent" in cli("diff", STORED, STORED, "--rtol", "1").stderr
