"""The functions of `cupy`. To allow another, add its line with CuPy's parameter names."""

import numpy as np

from .cupy_array import forward, ndarray, on_device
from .recorder import current
from .surface import entries, offer, offered

# "waits": the size of the result depends on the data. "free": no pass over memory.
FUNCTIONS = """
all(a, axis, out, keepdims)
any(a, axis, out, keepdims)
append(arr, values, axis)
arange(start, stop, step, dtype)
argmax(a, axis)
argsort(a, axis, kind)
bincount(x, weights, minlength) waits
clip(a, a_min, a_max, out)
compress(condition, a, axis) waits
concatenate(tup, axis, out, dtype, casting)
count_nonzero(a, axis)
cumsum(a, axis, dtype, out)
diff(a, n, axis, prepend, append)
empty(shape, dtype, order) free
empty_like(prototype, dtype) free
flatnonzero(a) waits
full(shape, fill_value, dtype)
full_like(a, fill_value, dtype)
isin(element, test_elements) waits
lexsort(keys)
max(a, axis, out, keepdims)
min(a, axis, out, keepdims)
nonzero(a) waits
ones(shape, dtype)
ones_like(a, dtype)
repeat(a, repeats, axis)
searchsorted(a, v, side, sorter)
sort(a, axis, kind)
stack(tup, axis)
sum(a, axis, dtype, out, keepdims)
take(a, indices, axis, out)
unique(ar, return_index, return_inverse, return_counts) waits
where(condition, x, y)
zeros(shape, dtype, order)
zeros_like(a, dtype)
"""
SHARED_WITH_NUMPY = """
bool_ dtype finfo float32 float64 floating iinfo inf int8 int16 int32 int64 integer intp nan
newaxis uint8 uint16 uint32 uint64
"""
JUNK = 0xA5
# Typical of CUB's histogram: the most blocks, and the values that one takes at a time.
HISTOGRAM_BLOCKS, HISTOGRAM_TILE = 240, 4096


def _with_junk(array):
    array.ravel(order="K").view("uint8")[:] = 1 if array.dtype == bool else JUNK
    return array


def _empty(shape, dtype=float, order="C"):
    current().require(int(np.prod(shape, dtype=object)) * np.dtype(dtype).itemsize)
    return _with_junk(np.empty(shape, dtype, order))


def _bincount(x, weights=None, minlength=None):
    if x.dtype.kind == "f":
        raise TypeError("x must be int array")
    if not x.size:  # Before 14.2, CuPy takes the maximum of the values even if there are none.
        raise ValueError("zero-size array to reduction operation cupy_max which has no identity")
    counts = np.bincount(x.astype("int64", copy=False), weights, minlength or 0)
    if weights is None:  # CUB gives each thread block a copy of all the bins.
        current().borrow(min(HISTOGRAM_BLOCKS, -(-len(x) // HISTOGRAM_TILE)) * counts.nbytes)
    return counts


DIFFERENT_FROM_NUMPY = {
    "bincount": _bincount,
    "empty": _empty,
    "empty_like": lambda prototype, dtype=None: _with_junk(np.empty_like(prototype, dtype)),
}


def _to_device(source, dtype, copy, order=None):
    if hasattr(source, "_device_view"):
        source = source._device_view()
    if isinstance(source, ndarray):
        host = np.array(source._host, dtype=dtype, copy=copy, order=order)
        return source if host is source._host else on_device(host)
    if isinstance(source, (list, tuple)) and any(isinstance(item, ndarray) for item in source):
        if not all(isinstance(item, ndarray) for item in source):
            raise TypeError("Implicit conversion to a NumPy array is not allowed.")
        return on_device(np.array([item._host for item in source], dtype=dtype))
    array = on_device(np.array(source, dtype=dtype, order=order))
    current().elements_to_device += array.size
    current().allocations += 1
    return array


@offered("cupy")
def array(obj, dtype=None, copy=True):
    return _to_device(obj, dtype, copy or None)


@offered("cupy")
def asarray(a, dtype=None, order=None):
    return _to_device(a, dtype, None, order)


@offered("cupy")
def ascontiguousarray(a, dtype=None):
    if not isinstance(a, ndarray):
        raise TypeError(f"Argument 'a' has incorrect type (expected cupy.ndarray, got {type(a)})")
    return _to_device(a, dtype, None, "C")


@offered("cupy")
def asnumpy(a):
    if hasattr(a, "_device_view"):
        a = a._device_view()
    return a.get() if isinstance(a, ndarray) else np.asarray(a)


def _add_function(entry):
    implementation = DIFFERENT_FROM_NUMPY.get(entry.name) or getattr(np, entry.name)

    def function(*args, **kwargs):
        return forward(entry, implementation, args, kwargs)

    function.entry = entry
    offer(f"cupy.{entry.name}", function)


for _entry in entries(FUNCTIONS):
    _add_function(_entry)
for _name in SHARED_WITH_NUMPY.split():
    offer(f"cupy.{_name}", getattr(np, _name))
offer("cupy.__version__", "14.0.1")
