"""Writing results: to standard output, or to a file that appears whole or not at all."""

from cugraph_tc._io.output.tables import PathName, check_destination, replacing, write_table

__all__ = ["PathName", "check_destination", "replacing", "write_table"]
