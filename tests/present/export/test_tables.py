import pyarrow.csv
import pytest

from urbpipe.present.export.csv_files import csv_files, inert, write_csv
from urbpipe.store.parquet import declared_schema
from urbpipe.store.specs import TABLES


def read(path, table):
    options = pyarrow.csv.ConvertOptions(
        column_types=declared_schema(TABLES[table]), strings_can_be_null=True
    )
    return pyarrow.csv.read_csv(path, convert_options=options).to_pandas()


def test_every_table_comes_back_to_the_last_digit(federation, tmp_path):
    write_csv(federation, csv_files(federation, str(tmp_path / "all")))
    for name in federation.tables:
        assert read(tmp_path / "all" / f"{name}.csv", name).equals(
            federation.table(name).replace("=1+1", "'=1+1")
        )


def test_a_file_takes_the_main_table(town, tmp_path):
    write_csv(town, csv_files(town, str(tmp_path / "town.csv")))
    assert read(tmp_path / "town.csv", "cities").equals(town.cities)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\tA"])
def test_a_formula_gains_an_apostrophe(text):
    assert inert(text) == "'" + text


@pytest.mark.parametrize("text", ["008", "-99", "Guinea-Bissau", "10M+", ""])
def test_other_text_is_untouched(text):
    assert inert(text) == text
