from pathlib import Path

import urbpipe
from urbpipe.present.explanation import explanation, ranked_warnings

OLD = Path(__file__).parents[1] / "store" / "format-1"


def test_each_method_is_explained_with_its_variants_and_assumptions(federation):
    paragraphs, citations = explanation(federation.manifest)
    assert paragraphs[0].startswith("Total populations come from @SUM(A1). Urban figures come from figures")
    assert paragraphs[2] == (
        "In the variant high, the share of people in urban areas is projected by the method “annual_urgd”. "
        "The urban growth rate less the rural is assumed to be 4% a year."
    )
    assert [each[:22] for each in citations] == ["United Nations (1974).", "Population Forecasting"]


def test_apportioning_and_totals_alone(nation):
    text = " ".join(explanation(nation.manifest).paragraphs)
    assert "The parts of Nation are made to add up" in text
    assert "each is held at its last count" in text
    assert "the parts make a step" in text
    assert "In the variant totals, only total populations" in text


def test_towns_are_told_nothing_of_areas(town):
    text = " ".join(explanation(town.manifest).paragraphs)
    assert "100 litres" in text and "80% and 95% prediction intervals" in text
    assert "urban" not in text


def test_an_early_revision_is_explained():
    manifest = urbpipe.load(OLD).manifest
    paragraphs, citations = explanation(manifest)
    assert "gives way over 25 years" in paragraphs[1]
    assert paragraphs[-1].endswith("Intervals take the totals as given.")
    assert len(citations) == 2
    assert ranked_warnings(manifest | {"warnings": ["a"]}) == [("a", True)]


def test_warnings_on_the_figures_come_first():
    manifest = {"warnings": list("abcd"), "warning_kinds": ["unused_key", "input", "total_leap", "new"]}
    assert ranked_warnings(manifest) == [("c", True), ("d", True), ("b", True), ("a", False)]
