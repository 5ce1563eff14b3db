"""The CUDA part of `make bench`: times on a GPU, and PTX counters without one."""

import sys

from benchmarks.cuda import counters, report
from benchmarks.graphs import standard_graphs
from cugraph_tc._engines import why_no_gpu

if __name__ == "__main__":
    if why_no_gpu() is None:
        sys.exit(report.check_and_time(standard_graphs(), sweep=False))
    print("\nThere is no GPU here. What follows are counts from the compiled PTX, not times.")
    counters.main([])
