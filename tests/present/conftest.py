import pytest

import urbpipe

SCRIPT = "</script><img src=x onerror=document.title=1>"
NAMES = {"008": "=1+1", "NO": SCRIPT, "STP": "São Tomé"}


def rows(column, by_area):
    return [
        {"area": area, "name": NAMES[area], "year": year, column: value}
        for area, by_year in by_area.items()
        for year, value in by_year.items()
    ]


@pytest.fixture(scope="session")
def federation_scenario():
    """Three areas in two regions, with cities and two variants. The names are formulas and markup."""
    totals = {"008": {1990: 4e6, 2030: 8e6}, "NO": {1990: 2e6, 2030: 3e6}, "STP": {1990: 1e6, 2030: 2e6}}
    shares = {"008": {1990: 40, 2010: 50}, "NO": {1990: 20, 2010: 30}, "STP": {1990: 10, 2010: 25}}
    return {
        "name": "federation",
        "title": "<b>Federation</b> [red]",
        "years": {"start": 1990, "end": 2030},
        "sources": {
            "total": {"values": rows("population", totals), "citation": "@SUM(A1)", "licence": "CC0"},
            "urban": {"values": rows("percent_urban", shares)},
            "regions": {"values": {"North": ["008", "NO"], "South": ["STP"]}},
            "cities": {
                "values": {
                    "008": {"<r>Port</r>": {1990: 6e5, 2010: 1.2e6}, "Mill": {1990: 1e5, 2010: 2e5}},
                    "NO": {"Mill": {1990: 5e4, 2010: 9e4}},
                }
            },
        },
        "method": {"name": "annual_urgd", "urgd": "2%"},
        "cities": {"method": "geometric", "end": 2025},
        "variants": {"medium": {}, "high": {"method": {"urgd": "4%"}}},
    }


@pytest.fixture(scope="session")
def federation(federation_scenario, tmp_path_factory):
    return urbpipe.run(federation_scenario, out=tmp_path_factory.mktemp("outputs"), revision="first")


@pytest.fixture(scope="session")
def town():
    counts = {"1991-03-01": 20_000, "2001-03-01": 30_000, "2011-03-01": 38_000}
    return urbpipe.run(
        {
            "name": "town",
            "years": {"end": 2041},
            "sources": {"cities": {"values": {"Mill": counts}}},
            "uncertainty": {"levels": [80, 95]},
            "cities": {"water": {"litres_per_person_per_day": 100}},
            "variants": {name: {"cities": {"method": name}} for name in ("arithmetic", "logistic")},
        }
    )


@pytest.fixture(scope="session")
def nation_scenario():
    """Two areas share a national total. Only one variant has urban figures."""
    totals = {
        "Hill": {2000: 1000, 2010: 1000},
        "Lake": {2000: 2000, 2010: 3000},
        "Nation": {year: 100 * (year - 1970) for year in range(2000, 2031)},
    }
    urban = {"Hill": {2000: 200, 2010: 300}, "Lake": {2000: 900, 2010: 1500}}
    return {
        "name": "nation",
        "years": {"end": 2030, "show": [2015, 2030]},
        "sources": {"total": {"values": totals}, "regions": {"values": {"Nation": ["Hill", "Lake"]}}},
        "control": "all",
        "apportion": {"method": "constant_share"},
        "variants": {"totals": {}, "split": {"sources": {"urban": {"values": urban, "unit": "persons"}}}},
    }


@pytest.fixture(scope="session")
def nation(nation_scenario, tmp_path_factory):
    return urbpipe.run(nation_scenario, out=tmp_path_factory.mktemp("outputs"))
