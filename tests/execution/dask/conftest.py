from uuid import uuid4

import pandas as pd
import pytest

from tests.support.s3 import bucket, s3, s3_options  # noqa: F401 (fixtures)

dask = pytest.importorskip("dask")
dd = pytest.importorskip("dask.dataframe")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="package")
def cluster():
    """Two worker processes on loopback."""
    from cugraph_tc._execution.dask.connecting import local_cluster

    with local_cluster(2, threads=1, memory_limit="2GB") as running:
        yield running


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster) as connected:
        connected.wait_for_workers(2, timeout=60)
        yield connected


@pytest.fixture
def in_process():
    """Tasks run in this thread, where a test can patch what they call."""
    with dask.config.set(scheduler="synchronous"):
        yield


def as_given(partition, name):
    return partition


def from_parts(parts, meta=None):
    """These very partitions, unchecked, with unknown divisions."""
    meta = parts[0].iloc[:0] if meta is None else meta
    with dask.config.set({"dataframe.convert-string": False}):
        # Dask would take frames that differ only in their kind of string for one.
        return dd.from_map(as_given, parts, args=[uuid4().hex], meta=meta, enforce_metadata=False)


def frame_of(rows):
    return pd.DataFrame(rows, columns=["src", "dst"])


def spread(frame, engine="cpu"):
    """Uneven partitions, the first and one more of them empty."""
    third = len(frame) // 3
    cuts = [(0, 0), (0, third), (third, third), (third, third + 1), (third + 1, len(frame))]
    edges = from_parts([frame.iloc[start:stop] for start, stop in cuts])
    return edges.to_backend("cudf") if engine == "cuda" else edges


def opened(edges, **options):
    from cugraph_tc._execution.opening import open_graph

    return open_graph(edges, options)


def largest_task(graph):
    """The most edges that one counting task holds."""
    from cugraph_tc._execution.dask.parts import triangle_parts

    job = graph.job
    sizes = job.gather([job.tasks.item(block, "first") for block in graph.edges.blocks])
    parts = triangle_parts(job.settings.colors)
    return max(sum(len(sizes[number]) for number in numbers) for _, numbers in parts)


def gathered(frame):
    result = frame.compute()
    return result.to_pandas() if hasattr(result, "to_pandas") else result
