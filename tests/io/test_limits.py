"""A small file cannot take much memory."""

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

import cugraph_tc as tc
from cugraph_tc._errors import InputError
from cugraph_tc._io import read_graph_file

ROW_COUNT = 21_000
LONG_TEXT = pa.DictionaryArray.from_arrays(np.zeros(ROW_COUNT, np.int32), ["x" * 2**20])
POOLS = []


@pytest.fixture
def peak_bytes():
    """The most that Arrow has held at once since the test began."""
    usual = pa.default_memory_pool()
    pool = pa.proxy_memory_pool(usual)
    POOLS.append(pool)  # Buffers may outlive the test, and need their pool.
    pa.set_memory_pool(pool)
    yield pool.max_memory
    pa.set_memory_pool(usual)


def test_a_few_bytes_cannot_declare_millions_of_vertices(save):
    path = save(f"%%MatrixMarket matrix coordinate pattern general\n{4 * 10**7} {4 * 10**7} 0\n")
    with pytest.raises(InputError, match=r"40,000,000 vertices.*max_vertices="):
        tc.total_triangles(path, engine="cpu")


@pytest.mark.parametrize("ids", [("src", "dst"), ("p", "q")])
@pytest.mark.parametrize(
    "memo",
    [LONG_TEXT, pa.ListArray.from_arrays(range(ROW_COUNT + 1), LONG_TEXT)],
    ids=["flat", "list"],
)
def test_text_that_decodes_to_twenty_gigabytes(tmp_path, peak_bytes, ids, memo):
    ends = np.arange(ROW_COUNT + 1) % 3
    table = pa.table({ids[0]: ends[:-1], ids[1]: ends[1:], "memo": memo})
    parquet.write_table(
        table, path := tmp_path / "g.parquet", compression="zstd", store_schema=False
    )
    assert tc.total_triangles(path, engine="cpu") == 1
    with pytest.raises(InputError, match="max_unpacked_bytes="):
        tc.edge_triangles(path, engine="cpu")
    assert peak_bytes() < 2**29


def test_one_long_text_among_short_ones_is_read(tmp_path):
    memos = ["x" * 2**16] + ["y"] * ROW_COUNT
    table = pa.table({"src": [1] * len(memos), "dst": [2] * len(memos), "memo": memos})
    parquet.write_table(table, tmp_path / "g.parquet")
    assert read_graph_file(tmp_path, on_device=False).frame["memo"].tolist() == memos


@pytest.mark.parametrize("form", ["csv", "parquet", "feather"])
def test_only_the_needed_columns_are_read(tmp_path, form):
    frame = pa.table({"a": ["x"], "to": [2], "w": [0.5], "from": [1], "b": [3]}).to_pandas()
    getattr(frame, f"to_{form}")(tmp_path / "g")
    found = read_graph_file(tmp_path / "g", on_device=False, columns=(), reserved=["w"]).frame
    assert found.to_dict("list") == {"src": [1], "dst": [2], "w": [0.5]}
