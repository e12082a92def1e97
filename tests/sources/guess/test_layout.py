from pathlib import Path

import pytest
import yaml

CASES = yaml.safe_load((Path(__file__).parent / "layouts.yaml").read_text(encoding="utf-8"))
READ_AS = {"totals": "totals", "shares": "shares", "cities read": "cities"}


@pytest.mark.parametrize("name", CASES)
def test_a_table_is_read_as_meant_or_refused_with_its_cause(name, reading):
    case = CASES[name]
    found = reading(**{kind: case[kind] for kind in ("total", "urban", "cities") if kind in case})
    if "refused" in case:
        assert case["refused"] in "\n".join(found.problems)
        return
    assert not found.problems
    assert case.get("said", "") in found.said
    sums = [found.data.areas.ids[row] for row in found.data.apparent_sums]
    assert sums == case.get("apparent sums", [])
    assert found.aggregates == case.get("aggregates", [])
    assert not (case.get("no totals") and found.data.totals)
    for key in READ_AS.keys() & case.keys():
        assert found.figures(READ_AS[key]) == case[key]
