"""`time=` and `window=` as a plain loop, and random logs to try it on."""

from collections import defaultdict

import numpy as np

KINDS = ["cycle", "shortcut", "shared_source", "shared_target"]


def closed_by_loop(source, destination, times, window=None):
    """For each row, `triangles` and the four kinds. Times and window are any Python values."""
    times_of = defaultdict(list)
    for u, v, time in zip(source, destination, times, strict=True):
        times_of[u, v].append(time)
    vertices = {*source, *destination}
    result = {name: [] for name in ["triangles", *KINDS]}
    for u, v, time in zip(source, destination, times, strict=True):

        def seen(one, other, now=time):
            earlier = times_of.get((one, other), ())
            return any(then < now and (window is None or now - window <= then) for then in earlier)

        thirds = set() if u == v else vertices - {u, v}
        from_u, from_v = ({w for w in thirds if seen(end, w)} for end in (u, v))
        to_u, to_v = ({w for w in thirds if seen(w, end)} for end in (u, v))
        result["triangles"].append(len((from_u | to_u) & (from_v | to_v)))
        result["cycle"].append(len(from_v & to_u))
        result["shortcut"].append(len(from_u & to_v))
        result["shared_source"].append(len(to_u & to_v))
        result["shared_target"].append(len(from_u & from_v))
    return result


def random_log(seed, most_rows=300):
    """Source, destination, integer times and a window: with hubs, repeats, ties and self-loops."""
    rng = np.random.default_rng(seed)
    rows, vertices = rng.integers(most_rows // 4, most_rows), rng.choice([3, 5, 9, 24])
    ends = (vertices * rng.random((2, rows)) ** rng.choice([1, 2])).astype(np.int64)
    span = int(rng.choice([6, 40, 300, 10**6]))
    times = rng.integers(-span // 2, span // 2, rows)
    if seed % 3 == 0:
        times.sort()
    window = [None, span // 40 + 1, span // 10 + 1, span // 3][seed % 4]
    return ends[0], ends[1], times, window
