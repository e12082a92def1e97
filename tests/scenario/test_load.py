import pytest

from urbpipe.common.problems import InputError
from urbpipe.scenario.load import load

BASE = """\
years: {start: 1990, end: 2020}
country: NO
sources:
  total: {path: total.csv, unit: thousands, where: {Sex: Both, Variant: Medium}}
  urban: {values: {1990: 5, 2000: 6}}
method: {name: wup2018, convention: documented}
"""


@pytest.fixture
def read(tmp_path):
    def variants(text):
        (tmp_path / "base.yaml").write_text(BASE)
        (tmp_path / "s.yaml").write_text("extends: base.yaml\n" + text)
        scenario = load(tmp_path / "s.yaml")
        scenario.log.stop_if_failed()
        return {variant.name: variant.settings for variant in scenario.variants}

    return variants


@pytest.fixture(params=["extends", "variant"])
def merged(request, read):
    """Both merge the same way."""
    if request.param == "extends":
        return lambda keys: read(keys)["default"]
    return lambda keys: read(f"variants: {{v: {{{keys}}}}}")["v"]


def test_keys_merge_one_by_one(merged):
    assert merged("years: {end: 2030}").years.start == 1990
    assert merged("method: {convergence_years: 10}").method.convention == "documented"
    assert merged("sources: {total: other.csv}").sources.total[0].unit == "thousands"


def test_another_method_replaces_the_first_whole(merged):
    assert merged("method: wup2014").method.convention == "published"


def test_maps_by_year_and_where_are_replaced_whole(merged):
    assert merged("sources: {urban: {values: {2010: 7}}}").sources.urban[0].values == {"2010": "7"}
    assert merged("sources: {total: {where: {Variant: High}}}").sources.total[0].where == {
        "Variant": ("High",)
    }


def test_rivals_displace_each_other_and_null_unsets(merged):
    assert merged("areas: [KEN]").country is None
    assert merged("sources: {urban: {path: u.csv}}").sources.urban[0].values is None
    assert merged("sources: {total: {unit: null}}").sources.total[0].unit is None


def test_text_stays_as_typed(read):
    variants = read("exclude: [NA, 008]\nvariants: {2026.10: {}}")
    assert (variants["2026.10"].country, variants["2026.10"].exclude) == ("NO", ("NA", "008"))


def test_a_sweep_combines_and_a_list_of_sweeps_does_not(read):
    years, end = "method.convergence_years: [10, 20]", "years.end: [2030, 2040]"
    combined = read(f"sweep: {{{years}, {end}}}")
    assert len(combined) == 4
    assert combined["convergence_years=20,end=2030"].method.convergence_years == 20
    assert list(read(f"sweep: [{{{years}}}, {{{end}}}]")) == [
        "convergence_years=10",
        "convergence_years=20",
        "end=2030",
        "end=2040",
    ]


def test_swept_keys_that_end_alike_are_named_in_full(read):
    sweeps = "sweep: [{sources.total.until: [2000]}, {sources.urban.until: [2000]}]"
    assert list(read(sweeps)) == ["sources.total.until=2000", "sources.urban.until=2000"]


def test_null_unsets_the_override_of_a_numbered_area(merged):
    assert merged("overrides: {404: null}").overrides == {}


@pytest.mark.parametrize(
    ("written", "rate"), [("3%", 0.03), ("4.35‰", 0.00435), ("0.2", 0.2), ("-1 %", -0.01)]
)
def test_rates(read, written, rate):
    assert read(f"method: {{name: annual_urgd, urgd: {written}}}")["default"].method.urgd == rate


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "method: {name: annual_urgd, urgd: 3}",
            r"s.yaml:2: method.urgd: 3 would be 300% a year. Did you mean 3%\?",
        ),
        ("method: wup2081", r"s.yaml:2: .*Did you mean wup2018\?"),
        ("variants:\n  a:\n    years: {ned: 2000}", r"s.yaml:4: years.ned: Unknown key"),
        ("title: a\ntitle: b", r"s.yaml:3: title is repeated \(first on line 2\)"),
        ("years: {start: 2030}", "start 2030 is after end 2020"),
        ("years: {end: 99999}", "at most 3999"),
        ("method: geometric", r"Write cities: \{method: geometric\}"),
        ("method: [wup2014, wup2018]", "give each a variant"),
        ("uncertainty: true", r"such as \{levels"),
        ("intervals: [80]", "Did you mean uncertainty"),
        ("name: ../up", "cannot name a folder"),
        ("sources: {urban: {values: {}}}", "s.yaml:2: sources.urban.values: Too few"),
        ("country: ''", "s.yaml:2: country: This is empty"),
        ("method: {name: annual_urgd, urgd: [1]}", "s.yaml:2: method.urgd: This is not understood"),
        ("cities: {method: arithmetic}", "s.yaml:2: cities needs counts"),
        ("format: 2", "format"),
        ("years: {end: 2030", r"s.yaml:\d: Not valid YAML"),
        ("title: " + "[" * 40 + "]" * 40, "Nested deeper"),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(25)),
            "aliases",
        ),
        ("sweep: {" + ", ".join(f"k{n}: [1, 2, 3, 4]" for n in range(30)) + "}", "over the limit of 2,000"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_extends_cannot_loop(tmp_path):
    (tmp_path / "a.yaml").write_text("extends: b.yaml")
    (tmp_path / "b.yaml").write_text("extends: a.yaml")
    with pytest.raises(InputError, match="leads back to itself"):
        load(tmp_path / "a.yaml")


@pytest.mark.parametrize(
    ("patch", "citation"),
    [
        ("new.csv", None),
        ({"values": {2000: "5%"}}, None),
        ("old.csv", "Census"),
        ({"unit": "percent"}, "Census"),
    ],
)
def test_a_source_given_another_file_loses_its_credits_and_keeps_its_keys(patch, citation):
    urban = {"path": "old.csv", "citation": "Census", "licence": "CC0", "since": 1990}
    scenario = {
        "years": {"end": 2020},
        "sources": {"urban": urban},
        "variants": {"a": {"sources": {"urban": patch}}},
    }
    (source,) = load(scenario).variants[0].settings.sources.urban
    assert (source.citation, source.licence, source.since) == (citation, citation and "CC0", 1990)
