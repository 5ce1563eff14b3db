"""Which two columns of a table hold the ends of its edges.

Frames, files, Dask and plots all ask here, so that a table gives one answer in any form.

`titles` reads the columns' names, with the words in `vocabulary`. `values` describes a sample of
one column, and `pairs` compares two. `evidence` gives each pair points, and `contest` finds the
winner. `glance` spares plain large tables that work, `layouts` refuses tables that are no edge
lists, and `choice` puts these steps in order.
"""

from cugraph_tc._frames.chooser.choice import Choice, choose_id_columns
from cugraph_tc._frames.chooser.sampling import Sample, sample_rows, sample_size
from cugraph_tc._frames.chooser.titles import names_id_columns

__all__ = [
    "Choice",
    "Sample",
    "choose_id_columns",
    "names_id_columns",
    "sample_rows",
    "sample_size",
]
