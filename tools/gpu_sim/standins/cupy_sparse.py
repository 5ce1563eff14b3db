"""`cupyx.scipy.sparse`, over SciPy. Its matrices hold no integers.

The classes named `*_array` are left out, as CuPy has them only from 14.2.
"""

import scipy.sparse

from .cupy_array import ndarray, on_device
from .recorder import current
from .surface import not_offered, offered

HOME = "cupyx.scipy.sparse"
ARRAYS = ("col", "data", "indices", "indptr", "row")
PROPERTIES = ("dtype", "format", "ndim", "nnz", "shape")
CLASSES = {}


def _parts(value):
    if isinstance(value, tuple):
        return tuple(map(_parts, value))
    if isinstance(value, (ndarray, _spbase)):
        return value._host
    if isinstance(value, int):
        return value
    if scipy.sparse.issparse(value):
        current().elements_to_device += value.nnz
        return value.copy()
    raise ValueError(f"Unsupported initializer format: {type(value)}")


def _wrap(host):
    matrix = object.__new__(CLASSES[type(host).__name__])
    matrix._host = host
    return matrix


class _spbase:
    def __init__(self, arg1, shape=None, dtype=None):
        kind = getattr(scipy.sparse, type(self).__name__)
        self._host = kind(_parts(arg1), shape=shape, dtype=dtype)
        if self._host.dtype.char not in "?fdFD":
            raise ValueError("Only bool, float32, float64, complex64 and complex128 are supported")

    def __getattr__(self, name):
        if name in ARRAYS:
            return on_device(getattr(self._host, name))
        if name in PROPERTIES:
            return getattr(self._host, name)
        raise not_offered(f"{HOME}.{type(self).__name__}.{name}")

    def get(self):
        current().copied_to_host(self._host.nnz)
        return self._host.copy()

    def copy(self):
        return _wrap(self._host.copy())

    def tocoo(self, copy=False):
        return _wrap(self._host.tocoo(copy=copy))

    def tocsr(self, copy=False):
        return _wrap(self._host.tocsr(copy=copy))

    def sum_duplicates(self):
        self._host.sum_duplicates()


@offered(HOME)
class spmatrix:
    pass


@offered(HOME)
def issparse(x):
    return isinstance(x, _spbase)


for _format in ("coo", "csc", "csr"):
    _name = f"{_format}_matrix"
    CLASSES[_name] = offered(HOME)(type(_name, (_spbase, spmatrix), {}))
