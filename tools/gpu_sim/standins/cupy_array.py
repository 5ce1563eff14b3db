"""`cupy.ndarray` and the ufuncs: NumPy behind a wall that host arrays cannot cross."""

from types import SimpleNamespace

import numpy as np

from .recorder import Pass, current, radix_sort_bytes
from .surface import CALLS, OFFERED, entries, module, not_offered, offer, offered

SCALARS = (bool, int, float, complex, np.bool_, np.number)

# "waits" marks a result whose size depends on the data, so that the host waits for the device.
METHODS = """
all(axis, out, keepdims)
any(axis, out, keepdims)
argmax(axis)
argsort(axis, kind)
astype(dtype, order, casting, subok, copy)
clip(min, max, out)
copy(order)
cumsum(axis, dtype, out)
fill(value)
flatten(order)
max(axis, out, keepdims)
mean(axis, dtype, out, keepdims)
min(axis, out, keepdims)
prod(axis, dtype, out, keepdims)
ravel(order)
repeat(repeats, axis)
round(decimals)
searchsorted(v, side)
sort(axis, kind)
sum(axis, dtype, out, keepdims)
take(indices, axis, out)
view(dtype)
"""
UFUNCS = """
abs absolute add bitwise_and bitwise_or bitwise_xor cbrt divide divmod equal floor floor_divide
greater greater_equal invert isfinite isinf isnan left_shift less less_equal log log2 logical_and
logical_not logical_or maximum minimum multiply negative not_equal power remainder right_shift rint
sqrt subtract
"""
ARITHMETIC = {
    "add": "add",
    "and": "bitwise_and",
    "divmod": "divmod",
    "floordiv": "floor_divide",
    "lshift": "left_shift",
    "mod": "remainder",
    "mul": "multiply",
    "or": "bitwise_or",
    "pow": "power",
    "rshift": "right_shift",
    "sub": "subtract",
    "truediv": "divide",
    "xor": "bitwise_xor",
}
OTHER_OPERATORS = {
    "abs": "absolute",
    "eq": "equal",
    "ge": "greater_equal",
    "gt": "greater",
    "invert": "invert",
    "le": "less_equal",
    "lt": "less",
    "ne": "not_equal",
    "neg": "negative",
}
# CuPy 14.0.1 has int64 only in the bitwise atomics.
ATOMIC_DTYPES = {
    "add": ("int32", "uint32", "uint64", "float32", "float64"),
    # CuPy takes float64 too, but compares it as float32 and so rounds the result.
    "maximum": ("int32", "uint32", "uint64", "float32"),
    "minimum": ("int32", "uint32", "uint64", "float32"),
    "subtract": ("int32", "uint32"),
    "bitwise_or": ("int32", "int64", "uint32", "uint64"),
}
SORTS = ("sort", "argsort", "lexsort", "unique")
ARRAY_PARAMETERS = {"a", "a1", "a2", "ar", "b", "condition", "element", "keys", "test_elements"}
SHAPE_PARAMETERS = {"axis", "shape", "minlength", "stop", "start", "step", "reps", "kth"}


def on_device(host):
    """Wrap what NumPy returned, without a copy. A scalar becomes a 0-d array, as in CuPy."""
    if host is None:
        return None
    if isinstance(host, (tuple, list)):
        return tuple(map(on_device, host))
    host = np.asarray(host)
    if host.dtype.kind not in "biufc":
        raise ValueError(f"Unsupported dtype {host.dtype}")
    current().hold(host)
    array = object.__new__(ndarray)
    array._host = host
    return array


def operand(value):
    if isinstance(value, ndarray):
        return value._host
    if isinstance(value, SCALARS):
        return value
    raise TypeError(f"Unsupported type {type(value)}")


def note_pass(name, inputs, result):
    read = [value for value in inputs if isinstance(value, np.ndarray)]
    made = result if isinstance(result, tuple) else (result,)
    made = [value for value in made if isinstance(value, np.ndarray)]
    traffic = sum(array.nbytes for array in read + made)
    if name in SORTS:
        has_order = name != "sort" and (name != "unique" or len(made) > 1)
        traffic += radix_sort_bytes(read[0].size, read[0].itemsize, 8 * has_order)
    current().passes.append(Pass(name, traffic))


def _argument(parameter, value):
    if parameter in SHAPE_PARAMETERS:
        if isinstance(value, ndarray):
            raise TypeError(f"{parameter} must be on the host; wrap it in int()")
        return value
    if parameter == "repeats" and isinstance(value, ndarray):
        raise ValueError("cupy.ndarray cannot be specified as `repeats` argument before CuPy 14.1")
    if parameter == "tup":
        return [_argument("a", item) for item in value]
    if parameter in ARRAY_PARAMETERS and not isinstance(value, ndarray):
        raise TypeError(f"Unsupported type {type(value)}: {parameter} must be a cupy.ndarray")
    if parameter == "kind" and value not in (None, "stable"):
        raise ValueError("kind can only be None or 'stable'")
    if parameter == "v" and isinstance(value, np.integer):
        raise NotImplementedError("Only int or ndarray are supported for v")
    if parameter == "dtype" and value is not None and np.dtype(value).kind not in "biufc":
        raise ValueError(f"Unsupported dtype {np.dtype(value)}")
    if value is None or isinstance(value, (str, type, np.dtype)):
        return value
    return operand(value)


def forward(entry, function, args, kwargs):
    """Check a call against its line of an allow-list, and let NumPy do it."""
    values = {name: _argument(name, value) for name, value in entry.bind(args, kwargs).items()}
    keywords = {name: values[name] for name in kwargs}
    if "kind" in entry.parameters and "kind" not in entry.parameters[: len(args)]:
        keywords["kind"] = "stable"
    result = function(*list(values.values())[: len(args)], **keywords)
    inputs = [*values.values(), *values.get("tup", ())]
    if isinstance(owner := getattr(function, "__self__", None), np.ndarray):
        inputs.append(owner)
    is_view = isinstance(result, np.ndarray) and any(
        isinstance(given, np.ndarray) and np.may_share_memory(result, given) for given in inputs
    )
    if values.get("out") is not None or not (is_view or "free" in entry.flags):
        note_pass(entry.name, inputs, result)
    current().allocations += "free" in entry.flags
    current().host_waits += "waits" in entry.flags
    return on_device(result)


def _index(key):
    if isinstance(key, tuple):
        return tuple(map(_index, key))
    if isinstance(key, slice):
        ends = (key.start, key.stop, key.step)
        return slice(*(int(end) if isinstance(end, ndarray) else end for end in ends))
    if isinstance(key, ndarray):
        current().host_waits += key.dtype == bool
        return key._host
    if isinstance(key, (list, np.ndarray)):
        current().elements_to_device += np.size(key)
        return np.asarray(key, dtype=None if np.size(key) else "int64")
    if key is None or key is Ellipsis or isinstance(key, (int, np.integer)):
        return key
    raise IndexError(f"{type(key)} cannot index a cupy.ndarray")


class ndarray:
    __array_priority__ = 100
    __hash__ = None

    def __getattr__(self, name):
        raise not_offered(f"cupy.ndarray.{name}")

    def __array__(self, dtype=None, copy=None):
        raise TypeError(
            "Implicit conversion to a NumPy array is not allowed. "
            "Please use `.get()` to construct a NumPy array explicitly."
        )

    def __array_ufunc__(self, function, method, *args, **kwargs):
        return getattr(getattr(module("cupy"), function.__name__), method)(*args, **kwargs)

    def __array_function__(self, function, types, args, kwargs):
        return getattr(module("cupy"), function.__name__)(*args, **kwargs)

    @property
    def __cuda_array_interface__(self):
        return self._host.__array_interface__

    @property
    def data(self):
        return SimpleNamespace(ptr=self._host.ctypes.data if self._host.size else 0)

    @property
    def T(self):
        return on_device(self._host.T)

    @property
    def device(self):
        return module("cupy.cuda").Device()

    def get(self):
        current().copied_to_host(self.size)
        return self._host.copy()

    def item(self):
        return self.get().item()

    def tolist(self):
        return self.get().tolist()

    def reshape(self, *shape, order="C"):
        return on_device(self._host.reshape(*shape, order=order))

    def __getitem__(self, key):
        key = _index(key)
        # NumPy raises past the end, where CuPy would wrap around and hide the fault.
        result = self._host[key, ...] if isinstance(key, (int, np.integer)) else self._host[key]
        if isinstance(key, np.ndarray):
            note_pass("compress" if key.dtype == bool else "gather", [key, result], result)
        return on_device(result)

    def __setitem__(self, key, value):
        key, value = _index(key), operand(value)
        if isinstance(key, np.ndarray):
            note_pass("scatter", [key, value], value)
            if key.dtype != bool and key.ndim == 1 and np.shape(value)[:1] == key.shape:
                # Among repeats of an index, the winner is undefined.
                order = current().random.permutation(len(key))
                key, value = key[order], value[order]
        else:
            note_pass("assign", [value], self._host[key])
        self._host[key] = value

    def __len__(self):
        return len(self._host)

    def __iter__(self):
        return (self[position] for position in range(len(self)))

    def __bool__(self):
        return bool(self.get())

    def __int__(self):
        return int(self.get())

    def __float__(self):
        return float(self.get())

    def __format__(self, spec):
        return format(self.get(), spec)

    def __repr__(self):
        return repr(self._host)

    def __str__(self):
        return str(self._host)

    def __reduce__(self):
        return on_device, (self._host.copy(),)


class ufunc:
    def __init__(self, name):
        self.__name__ = name
        self._numpy = getattr(np, name)

    def __call__(self, *args, out=None, dtype=None, casting="same_kind"):
        CALLS.add((f"cupy.{self.__name__}", len(args), ()))
        inputs = [operand(value) for value in args]
        (out,) = out if isinstance(out, tuple) else (out,)
        keywords = {} if out is None else {"out": _argument("a", out)}
        with np.errstate(all="ignore"):  # a GPU warns of nothing
            result = self._numpy(*inputs, dtype=dtype, casting=casting, **keywords)
        note_pass(self.__name__, inputs, result)
        return on_device(result) if out is None else out

    def at(self, a, indices, b):
        if self.__name__ not in ATOMIC_DTYPES:
            raise NotImplementedError(f"`cupy_{self.__name__}.at` is not supported yet")
        if a.dtype.name not in (dtypes := ATOMIC_DTYPES[self.__name__]):
            raise TypeError(f"cupy.{self.__name__}.at only supports {', '.join(dtypes)}")
        key, values = _index(indices), np.asarray(operand(b)).astype(a.dtype)
        self._numpy.at(_argument("a", a), key, values)
        note_pass(f"{self.__name__}.at", [key, values], values)

    def reduceat(self, array, indices):
        if self.__name__ != "add":
            raise NotImplementedError(f"`cupy_{self.__name__}.reduceat` is not supported yet")
        return on_device(np.add.reduceat(_argument("a", array), _argument("a", indices)))


def _add_method(entry):
    def method(self, *args, **kwargs):
        return forward(entry, getattr(self._host, entry.name), args, kwargs)

    method.entry = entry
    setattr(ndarray, entry.name, method)


def _add_operator(name, function, reflected):
    setattr(ndarray, f"__{name}__", lambda *args: function(*args))
    if reflected:
        setattr(ndarray, f"__r{name}__", lambda self, other: function(other, self))
    if reflected and name != "divmod":
        setattr(ndarray, f"__i{name}__", lambda self, other: function(self, other, out=self))


def _complete():
    for name in UFUNCS.split():
        offer(f"cupy.{name}", ufunc(name))
    for name in ATOMIC_DTYPES:
        OFFERED[f"cupy.{name}.at"] = None
    for name, function in (ARITHMETIC | OTHER_OPERATORS).items():
        _add_operator(name, getattr(module("cupy"), function), reflected=name in ARITHMETIC)
    for entry in entries(METHODS):
        _add_method(entry)
    for name in ("dtype", "flags", "itemsize", "nbytes", "ndim", "shape", "size", "strides"):
        setattr(ndarray, name, property(lambda self, name=name: getattr(self._host, name)))
    offered("cupy")(ndarray)


_complete()
