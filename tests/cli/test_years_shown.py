import pytest

import urbpipe

TOWN = """\
sources: {cities: {values: {Mill: {2000: 20000, 2010: 30000}}}}
cities: {method: arithmetic, end: 2056}
years:
  end: 2030
"""


def figures(done):
    return [line.split()[1:] for line in done.stdout.splitlines()[2:4]]


def test_the_flag_overrides_the_key_and_writes_nothing_of_its_own(cli, tmp_path):
    (tmp_path / "town.yaml").write_text(TOWN + "  show: [2056, 2026, 2026]\n")
    first = cli("run", "town.yaml", "--years", "2041,", "2010", "--years=2041")
    assert figures(first) == [["2010", "2041"], ["30,000", "61,000"]]
    again = cli("run", "--years", "2033", "town.yaml", PYTHONPROFILEIMPORTTIME="1")
    assert figures(again) == [["2033"], ["53,000"]]
    assert "Unchanged" in again.stdout and " pandas\n" not in again.stderr
    plain = cli("run", "town.yaml")
    assert figures(plain) == [["2026", "2056"], ["46,000", "76,000"]]
    assert "Unchanged" in plain.stdout


@pytest.mark.parametrize(
    ("years", "message"),
    [
        ("soon", "--years: soon is not a year"),
        ("2057", "--years: The run ends in 2056, so it cannot show 2057"),
        ("1999", "--years: The run covers 2000 to 2056, so it cannot show 1999"),
    ],
)
def test_a_bad_flag_writes_nothing(cli, tmp_path, years, message):
    (tmp_path / "town.yaml").write_text(TOWN)
    assert message in cli("run", "town.yaml", "--years", years, status=2).stderr
    assert not (tmp_path / "outputs").exists()


def test_a_year_outside_the_run_is_refused_at_its_line(tmp_path):
    (tmp_path / "town.yaml").write_text(TOWN + "  show: [1990, 2026]\n")
    with pytest.raises(urbpipe.InputError, match=r"town.yaml:5: years.show: .* 2000 to 2056, .* show 1990"):
        urbpipe.run(tmp_path / "town.yaml")
