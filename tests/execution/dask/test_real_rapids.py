"""What a job asks of dask-cudf and dask-cuda, against the real packages. No GPU is needed."""

import inspect

import dask.dataframe as dd
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.dask import connecting
from tests.execution.dask.conftest import frame_of
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE

pytestmark = pytest.mark.rapids


def test_result_with_cudf_meta_is_a_dask_cudf_frame():
    import cudf
    import dask_cudf

    assert dd.get_collection_type(cudf.DataFrame()) is dask_cudf.DataFrame


def test_task_shuffle_can_split_and_join_cudf_partitions():
    import cudf
    import dask_cudf  # noqa: F401
    from dask.dataframe import dispatch

    for step in (dispatch.group_split_dispatch, dispatch.concat_dispatch):
        assert step.dispatch(cudf.DataFrame).__module__.startswith("dask_cudf")
        assert step.dispatch(cudf.DataFrame) is not step.dispatch(pd.DataFrame)


def test_counts_are_exact_once_dask_cudf_has_patched_dask(in_process):
    import dask_cudf  # noqa: F401

    counted = tc.edge_triangles(dd.from_pandas(frame_of(PAPER_EXAMPLE), npartitions=3), colors=3)
    assert counted.triangles.compute().tolist() == oracle.row_counts(PAPER_EXAMPLE)


def test_gpu_cluster_takes_our_options_and_is_not_chosen_without_a_gpu(monkeypatch):
    import dask_cuda
    import distributed

    assert connecting.local_gpus() == 0
    known = set(inspect.signature(dask_cuda.LocalCUDACluster).parameters)
    known |= set(inspect.signature(distributed.LocalCluster).parameters)
    monkeypatch.setattr(dask_cuda, "LocalCUDACluster", dict)
    options = connecting.local_cluster(2, gpus=True, memory_limit="1GB")
    assert set(options) <= known and options["host"] == "127.0.0.1"
