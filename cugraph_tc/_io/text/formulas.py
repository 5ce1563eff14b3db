"""The guard that keeps a spreadsheet from running text as a formula: a leading apostrophe.

Text that already looks guarded gets one more apostrophe, so taking one off always restores it.
"""

import pyarrow as pa
import pyarrow.compute as pc

_FORMULA = r"[ \t\r\n]*[-=+@]"
_HARMLESS = r"(?:[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|@[\pL\pN_]+|[-+@])\z"


def _formulas_after(prefix: str, cells: pa.Array) -> pa.Array | None:
    """Which cells are a formula after a prefix; None if none is."""
    formula = pc.match_substring_regex(cells, f"^{prefix}{_FORMULA}")
    if not pc.any(formula).as_py():
        return None
    return pc.and_not(formula, pc.match_substring_regex(cells, f"^{prefix}{_HARMLESS}"))


def guard(cells: pa.Array, live_formulas: bool = False) -> tuple[pa.Array, int]:
    """The guarded cells, and how many changed."""
    changed = _formulas_after("'+" if live_formulas else "'*", cells)
    if changed is None:
        return cells, 0
    mark, nothing = pa.scalar("'", cells.type), pa.scalar("", cells.type)
    guarded = pc.binary_join_element_wise(mark, cells, nothing)
    return pc.if_else(changed, guarded, cells), pc.sum(changed).as_py()


def unguard(cells: pa.Array) -> pa.Array:
    if not pc.any(pc.starts_with(cells, "'")).as_py():
        return cells
    guarded = _formulas_after("'+", cells)
    if guarded is None:
        return cells
    return pc.if_else(guarded, pc.utf8_slice_codeunits(cells, 1), cells)


def unguard_one(cell: str) -> str:
    return unguard(pa.array([cell]))[0].as_py() if cell.startswith("'") else cell
