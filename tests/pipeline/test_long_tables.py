import urbpipe
from urbpipe.pipeline import long_tables


def test_diagnostics_are_the_same_in_many_pieces(tmp_path, monkeypatch):
    rows = [
        f"{area},{year}-03-01,{100 + number * (year - 1980)},{1000 + year}"
        for number, area in enumerate(["Mid", "Upper", "East", "Lower"], 1)
        for year in (1990, 2000, 2010)
    ]
    (tmp_path / "areas.csv").write_text("\n".join(["area,date,urban,total", *rows]))
    scenario = {
        "years": {"start": 1991, "end": 2020},
        "sources": {"urban": str(tmp_path / "areas.csv")},
        "interpolate": {"extend_totals": True},
        "method": "wup2018",
    }
    whole = urbpipe.run(scenario).diagnostics
    monkeypatch.setattr(long_tables, "_CELLS_AT_ONCE", 1)
    assert whole.area.nunique() == 4
    assert urbpipe.run(scenario).diagnostics.equals(whole)
