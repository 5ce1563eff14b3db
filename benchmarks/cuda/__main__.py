"""The CUDA part of `make bench`: times on a GPU, and PTX counters without one."""

import sys

from benchmarks.cuda import counters as cuda_counters
from benchmarks.cuda import report as cuda_report
from benchmarks.graphs import standard_graphs
from cugraph_tc._engines import why_no_gpu

if __name__ == "__main__":
    if why_no_gpu() is None:
        cuda_report.use_memory_pool(cuda_report.Report())
        sys.exit(cuda_report.time_beside_cugraph(standard_graphs()) > 0)
    print("\nThere is no GPU here. What follows are counts from the compiled PTX, not times.")
    cuda_counters.main([])
