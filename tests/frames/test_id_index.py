"""The quick look-up of a few ids gives the right positions, or no answer."""

import pandas as pd
import pytest

from cugraph_tc._frames.id_index import IdIndex


@pytest.mark.parametrize("dtype", ["int32", "uint64", "Int64", "str", "string"])
def test_distinct_ids_in_the_order_given(dtype):
    ids = pd.Series([30, 10, 20]).astype(dtype)
    wanted = pd.Series(ids[[2, 0, 2]].tolist())
    assert IdIndex(ids).find_all(wanted).tolist() == [2, 0]


@pytest.mark.parametrize(
    ("ids", "wanted"),
    [
        ([1, 2], [1, 3]),
        ([1, 2], [True]),
        ([1, 2], [2**64 + 1]),
        ([2**64 - 1, 2], [-1]),
        ([1, 2], ["1"]),
        (["1", "2"], [1]),
        (["a", "b"], ["a", None]),
        (["a\0b", "c"], ["a\0c"]),
        ([2**63 + 1, 5], [2**63 - 1]),
        ([2.0**53, 1.0], [2**53 + 1]),
    ],
)
def test_an_id_that_is_only_alike_is_not_found(ids, wanted):
    assert IdIndex(pd.Series(ids)).find_all(pd.Series(wanted)) is None
