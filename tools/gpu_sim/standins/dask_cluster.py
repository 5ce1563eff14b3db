"""`dask_cuda` and `cugraph.dask`: real worker processes on loopback, each with the stand-ins."""

import contextlib

import distributed
from distributed.protocol import dask_deserialize, dask_serialize

from .cugraph_graph import vertex_counts
from .dask_frames import distribute
from .surface import offer, offered

DEVICES = 2
_for_good = contextlib.ExitStack()
_comms = {"initialized": False}

# distributed would send CuPy arrays as device buffers. Without its hook it pickles them.
for _dispatch in (dask_serialize, dask_deserialize):
    _dispatch._lazy.pop("cupy", None)


def dask_setup(worker):
    """Dask calls this on a worker that has this module in its `preload`."""
    from . import installed

    _for_good.enter_context(installed())


class LocalCUDACluster(distributed.LocalCluster):
    def __init__(
        self,
        n_workers=None,
        threads_per_worker=1,
        memory_limit="auto",
        device_memory_limit="default",
        enable_cudf_spill=False,
        rmm_pool_size=None,
        rmm_async=False,
        **kwargs,
    ):
        if threads_per_worker < 1:
            raise ValueError("threads_per_worker must be higher than 0.")
        loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        super().__init__(
            n_workers=n_workers or DEVICES,
            threads_per_worker=threads_per_worker,
            memory_limit=memory_limit,
            processes=True,
            preload=[__name__],
            **loopback | kwargs,
        )


offer("dask_cuda.LocalCUDACluster", LocalCUDACluster)


@offered("dask_cuda.utils")
def get_n_gpus():
    return DEVICES


@offered("cugraph.dask.comms.comms")
def initialize(comms=None, p2p=False):
    distributed.default_client()
    _comms["initialized"] = True


@offered("cugraph.dask.comms.comms")
def is_initialized():
    return _comms["initialized"]


@offered("cugraph.dask.comms.comms")
def destroy():
    _comms["initialized"] = False


@offered("cugraph.dask")
def triangle_count(input_graph, start_list=None):
    if not input_graph.is_multi_gpu():
        raise TypeError("cugraph.dask.triangle_count needs a distributed graph")
    return distribute(vertex_counts(input_graph, start_list))
