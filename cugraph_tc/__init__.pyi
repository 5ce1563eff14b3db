from . import plot as plot
from ._api.checking import CrossCheckReport as CrossCheckReport
from ._api.checking import cross_check as cross_check
from ._api.clustering import average_clustering as average_clustering
from ._api.clustering import clustering as clustering
from ._api.clustering import transitivity as transitivity
from ._api.counts import edge_triangles as edge_triangles
from ._api.counts import total_triangles as total_triangles
from ._api.counts import triangle_count as triangle_count
from ._api.exporting import to_cugraph as to_cugraph
from ._api.listing import iter_triangles as iter_triangles
from ._api.listing import list_triangles as list_triangles
from ._api.prepared import PreparedGraph as PreparedGraph
from ._api.prepared import prepare as prepare
from ._api.reading import read_edgelist as read_edgelist
from ._api.truss import k_truss as k_truss
from ._api.truss import trussness as trussness
from ._errors import EngineError as EngineError
from ._errors import InputError as InputError
from ._errors import InputWarning as InputWarning

__version__: str
