"""Writing results: to standard output, or to a file that appears whole or not at all."""

from cugraph_tc._io.output.destinations import check_destination, replacing
from cugraph_tc._io.output.tables import write_table
from cugraph_tc._io.sources.remote import PathName

__all__ = ["PathName", "check_destination", "replacing", "write_table"]
