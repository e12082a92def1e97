import json
import runpy
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from urbpipe.scenario.examples import examples
from urbpipe.scenario.json_schema import file_schema

VALIDATOR = Draft202012Validator(file_schema())


def test_the_command_prints_a_valid_schema(cli):
    printed = json.loads(cli("schema").stdout)
    Draft202012Validator.check_schema(printed)
    assert printed == file_schema()


def test_the_committed_schema_and_reference_are_current(scenarios):
    generated = runpy.run_path(str(scenarios.parent / "docs" / "generate.py"))["generated"]
    for path, text in generated().items():
        assert path.read_text(encoding="utf-8") == text, "Run: python docs/generate.py"


@pytest.mark.parametrize("example", examples().values(), ids=examples())
def test_a_shipped_scenario_points_to_the_schema_and_meets_it(example: Path, scenarios):
    text = example.read_text(encoding="utf-8")
    pointer = text.splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert (example.parent / pointer).samefile(scenarios / "scenario.schema.json")
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        "sources: {total: totals.csv, urban: [a.csv, {path: b.csv, until: 2018}], cities: null}",
        "country: 404",
        "method: {name: wup2014, norm: fit}",
        "method: {name: wup2014, norm: [0.03, -0.02]}",
        "method: {norm: {a: 0.03, b: -0.02}}",
        "method: {norm: {large: {a: 0.03, b: -0.02}, small: [0.02, -0.01]}}",
        "variants: {low: null, high: {years: {start: 1970}, method: {urgd: 0.04}}}",
        "overrides: {KEN: {method: wup2014, cities: {method: arithmetic}}, Nairobi: {method: geometric}}",
        "uncertainty: {levels: 80}",
        "uncertainty: {levels: [80%, 95]}",
    ],
)
def test_shorthands_and_partial_files_meet_it(text):
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        "yeras: {end: 2000}",
        "years: {end: soon}",
        "sources: {total: {pth: totals.csv}}",
        "sources: {total: [{path: totals.csv, unit: hundreds}]}",
        "method: wup2019",
        "method: arithmetic",
        "method: {name: annual_urgd, urdg: 3%}",
        "method: {name: wup2018, urgd: 3%}",
        "method: {name: wup2018, norm: {lrage: [0, 0]}}",
        "cities: {method: {name: master_plan, zones: {old: {acres: 3}}}}",
        "variants: {high: {method: {urdg: 4%}}}",
        "variants: {high: {title: High}}",
        "overrides: {KEN: {method: {urdg: 4%}}}",
        "overrides: {KEN: {cities: {method: arithmatic}}}",
    ],
)
def test_a_misspelt_or_misplaced_key_does_not(text):
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
