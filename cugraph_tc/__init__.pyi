from . import plot as plot
from ._algorithms.census import triad_census as triad_census
from ._algorithms.check_report import CrossCheckReport as CrossCheckReport
from ._algorithms.checking import cross_check as cross_check
from ._algorithms.clustering import average_clustering as average_clustering
from ._algorithms.clustering import clustering as clustering
from ._algorithms.clustering import transitivity as transitivity
from ._algorithms.counts import edge_triangles as edge_triangles
from ._algorithms.counts import total_triangles as total_triangles
from ._algorithms.counts import triangle_count as triangle_count
from ._algorithms.directed import directed_triangles as directed_triangles
from ._algorithms.exporting import to_cugraph as to_cugraph
from ._algorithms.listing import iter_triangles as iter_triangles
from ._algorithms.listing import list_triangles as list_triangles
from ._algorithms.preparing import prepare as prepare
from ._algorithms.reading import read_edgelist as read_edgelist
from ._algorithms.similarity import similarity as similarity
from ._algorithms.truss import k_truss as k_truss
from ._algorithms.truss import trussness as trussness
from ._errors import EngineError as EngineError
from ._errors import InputError as InputError
from ._errors import InputWarning as InputWarning
from ._execution.prepared import PreparedGraph as PreparedGraph

__version__: str
