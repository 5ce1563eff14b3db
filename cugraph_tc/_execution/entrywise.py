"""Array work that goes entry by entry, spread over the CPU engine's threads.

NumPy makes a whole temporary array for each step of a formula, on one thread. Slices that fit
the cache avoid that traffic, and NumPy releases the GIL while it works on one.
"""

from __future__ import annotations

from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._execution.protocol import Columns, Formula

SLICE_ENTRIES = 1 << 15


def evaluate(formula: Formula, columns: Columns, engine: Engine) -> Columns:
    length = len(next(iter(columns.values())))
    if engine.on_device or length <= 2 * SLICE_ENTRIES:
        return formula(engine.xp, columns)
    from cugraph_tc._engines.cpu import memory
    from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks

    # A trial on no entries tells each result's dtype, and which are inputs passed on as they are.
    empty = {name: array[:0] for name, array in columns.items()}
    inputs = {id(array): columns[name] for name, array in empty.items()}
    trial = formula(np, empty)
    made = {
        name: memory.empty(length, own.dtype)
        for name, own in trial.items()
        if id(own) not in inputs
    }

    def fill(worker: int, number: int, chunk: slice) -> None:
        for start in range(chunk.start, chunk.stop, SLICE_ENTRIES):
            entries = slice(start, min(start + SLICE_ENTRIES, chunk.stop))
            results = formula(np, {name: array[entries] for name, array in columns.items()})
            for name, array in made.items():
                array[entries] = results[name]

    if made:
        run_chunks(engine, even_chunks(engine, length), fill)
    return {name: made[name] if name in made else inputs[id(own)] for name, own in trial.items()}


def gather(values: Array, positions: Array, engine: Engine) -> Array:
    """`values[positions]`."""
    if not engine.on_device:
        values = np.ascontiguousarray(values)  # Or `take` would copy all of it for each slice.

    def take(xp: ModuleType, columns: Columns) -> Columns:
        at = columns["positions"]
        return {"values": values[at] if engine.on_device else values.take(at)}

    return evaluate(take, {"positions": positions}, engine)["values"]
