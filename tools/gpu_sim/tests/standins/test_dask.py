"""A real dask.dataframe holds stand-in cuDF partitions."""

import pandas as pd
import pytest

dd = pytest.importorskip("dask.dataframe")
distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.standins

EDGES = pd.DataFrame({"src": [0, 1, 2, 2, 3, 1], "dst": [1, 2, 0, 3, 4, 0], "tag": list("abcdef")})


def on_device():
    return dd.from_pandas(EDGES, npartitions=3).to_backend("cudf")


def rows(frame):
    return sorted(frame.compute().to_pandas()[list(EDGES)].itertuples(index=False, name=None))


def check_shuffle(method):
    shuffled = on_device().shuffle("src", npartitions=4, shuffle_method=method)
    assert rows(shuffled) == sorted(EDGES.itertuples(index=False, name=None))
    sources = [set(part.compute()["src"].to_numpy()) for part in shuffled.partitions]
    assert sum(map(len, sources)) == EDGES.src.nunique()


def test_partitions_and_collection_change_with_the_backend():
    import cudf
    import dask_cudf

    frame = on_device()
    assert isinstance(frame, dask_cudf.DataFrame)
    assert isinstance(frame["src"], dask_cudf.Series)
    assert isinstance(frame.compute(), cudf.DataFrame)
    assert frame.to_backend("pandas").compute().to_dict() == EDGES.to_dict()
    assert frame.map_partitions(len).compute().sum() == len(frame) == len(EDGES)
    assert frame["src"].sum().compute() == EDGES.src.sum()
    assert rows(dask_cudf.from_cudf(cudf.from_pandas(EDGES), npartitions=2)) == rows(frame)
    assert rows(dd.concat([frame, frame]).drop_duplicates()) == rows(frame)
    assert rows(frame.repartition(npartitions=2).assign(extra=1)) == rows(frame)


@pytest.mark.parametrize("method", ["tasks", "disk"])
def test_shuffle_brings_equal_keys_together(method):
    check_shuffle(method)


def test_files_round_trip(tmp_path):
    import dask_cudf

    on_device().to_parquet(tmp_path / "parts", write_index=False)
    assert rows(dask_cudf.read_parquet(tmp_path / "parts")) == rows(on_device())
    EDGES.to_csv(tmp_path / "edges.csv", index=False)
    assert rows(dask_cudf.read_csv(tmp_path / "*.csv")) == rows(on_device())


def test_distributed_graph_answers_in_partitions():
    import cugraph.dask

    graph = cugraph.Graph()
    graph.from_dask_cudf_edgelist(on_device(), "src", "dst")
    assert graph.is_multi_gpu()
    assert len(graph.decompress_to_edgelist()) == 10
    assert sorted(graph.nodes().compute().to_numpy()) == [0, 1, 2, 3, 4]
    counts = cugraph.dask.triangle_count(graph).compute().to_pandas()
    assert dict(counts.itertuples(index=False)) == {0: 1, 1: 1, 2: 1, 3: 0, 4: 0}


def test_cluster_workers_have_the_stand_ins():
    import cupy
    from dask_cuda import LocalCUDACluster

    with LocalCUDACluster(n_workers=1) as cluster, distributed.Client(cluster) as client:
        assert client.submit(cupy.arange, 3).result().tolist() == [0, 1, 2]
        check_shuffle("p2p")
