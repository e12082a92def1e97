import duckdb
import numpy as np
import pyarrow.parquet as pq
from hypothesis import given
from hypothesis import strategies as st

from urbpipe.store import parquet
from urbpipe.store.draft import Draft
from urbpipe.store.rows import NULL, Labels
from urbpipe.store.stored_run import Run, read_labels, read_numbers

rows = st.lists(
    st.tuples(st.none() | st.text(max_size=3), st.integers(NULL, 9), st.floats()), min_size=1, max_size=12
)


def stored(*pieces):
    draft = Draft(None)
    for piece in filter(None, pieces):
        texts, counts, numbers = zip(*piece, strict=True)
        same = Labels.of(["v"] * len(piece))
        key = {
            "variant": same,
            "area": same,
            "size_class": Labels.of(texts),
            "year": np.full(len(piece), 2000),
        }
        draft.add("size_classes", key | {"cities": np.array(counts), "population": np.array(numbers)})
    return Run({"resources": draft.finish()}, None, draft.in_memory)


def content_hash(run):
    return run.manifest["resources"][0]["content_hash"]


@given(rows, st.integers(0, 12))
def test_values_come_back_and_hash_the_same_however_they_were_grouped(written, cut):
    run = stored(written[:cut], written[cut:])
    texts, counts, numbers = zip(*written, strict=True)
    labels = read_labels(run, "size_classes", "v", "size_class")
    assert tuple(None if code == NULL else labels.texts[code] for code in labels.codes) == texts
    np.testing.assert_array_equal(read_numbers(run, "size_classes", "v", "population"), numbers)
    np.testing.assert_array_equal(
        np.nan_to_num(read_numbers(run, "size_classes", "v", "cities"), nan=NULL), counts
    )
    assert content_hash(run) == content_hash(stored(written))


def test_the_content_hash_tells_any_change_but_the_sign_of_zero():
    variations = [("a", 1, 0.0), ("b", 1, 0.0), ("", 1, 0.0), (None, 1, 0.0), ("a", 2, 0.0), ("a", 1, 5e-324)]
    assert len({content_hash(stored([row])) for row in variations}) == len(variations)
    assert content_hash(stored([("a", 1, -0.0)])) == content_hash(stored([("a", 1, 0.0)]))


def test_other_readers_see_plain_columns_with_units(write, monkeypatch):
    monkeypatch.setattr(parquet, "_ROW_GROUP", 4)
    path = write().path / "areas.parquet"
    schema = pq.read_schema(path)
    assert str(schema.field("area").type) == "string"
    assert schema.field("urban").metadata[b"unit"] == b"persons"
    totals = duckdb.read_parquet(str(path)).aggregate("count(*), min(urban), max(area)")
    assert totals.fetchall() == [(11, 400, "A")]
