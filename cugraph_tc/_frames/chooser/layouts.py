"""Tables that hold a graph, but not as one edge to a row. Counting their rows would be wrong."""

from __future__ import annotations

import numpy as np

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.pairs import Column, Pair
from cugraph_tc._frames.chooser.table import MOST_COLUMNS, Table
from cugraph_tc._frames.chooser.values import Content, Values, describe

_OTHERWISE = "if its rows are edges, name two id columns with source= and destination="


def matrix_error() -> InputError:
    return InputError(
        "this is an adjacency matrix, not an edge list; pass its numbers as a SciPy sparse "
        f"matrix, as in scipy.sparse.coo_array(numbers), or, {_OTHERWISE}"
    )


def refuse_labelled_matrix(table: Table) -> None:
    """A square table whose first column, or whose index, repeats the titles of the others."""
    width = len(table.titles) - 1
    if not _is_about(table.row_count, width):
        return
    label = (table.index_levels or list(table.titles))[0]
    others = [str(title) for position, title in table.titles.items() if position != label]
    labels, heads = table.column(label).values, describe(others, width)
    cells = [table.column(at).values for at in list(table.titles)[:MOST_COLUMNS] if at != label]
    repeats_titles = labels.is_unique and np.isin(labels.keys, heads.keys).all()
    # Positions stand in for the titles of a file without a header, and say nothing.
    titled = list(table.titles.values()) != list(range(width + 1))
    if repeats_titles and titled and all(values.is_numeric for values in cells):
        raise matrix_error()


def refuse_other_layouts(table: Table) -> None:
    """For a table whose titles name no pair of id columns."""
    if _is_matrix(table, table.data_columns) or _is_matrix_beside_labels(table):
        raise matrix_error()
    if _is_transposed(table):
        raise InputError(
            "this table has two long rows, as a (2, m) array of edges does; transpose it, or, "
            + _OTHERWISE
        )
    if _is_adjacency_list(table):
        raise InputError(
            "this is an adjacency list, with a vertex and then its neighbours in each row; make a "
            f"row for each neighbour, as with melt() and dropna(), or, {_OTHERWISE}"
        )


def _is_about(row_count: int, width: int) -> bool:
    """The rows of a long text file are only estimated."""
    return row_count == width or (width > 150 and 0.7 < row_count / width < 1.4)


def _has_measures(table: Table, positions: list[int]) -> bool:
    return any(titles.is_measure(table.titles[position]) for position in positions[:MOST_COLUMNS])


def _is_matrix_beside_labels(table: Table) -> bool:
    if len(table.data_columns) < 4:
        return False
    labels = table.column(table.data_columns[0]).values
    if labels.content is not Content.LABELS and not labels.counts_rows:
        return False
    # An edge list of three rows and four columns would pass the tests for a small matrix.
    fits = labels.is_unique and (labels.content is Content.LABELS or table.row_count > 3)
    return fits and _is_matrix(table, table.data_columns[1:])


def _is_matrix(table: Table, positions: list[int]) -> bool:
    width = len(positions)
    if width < 3 or table.row_count < 3:
        return False
    is_square = _is_about(table.row_count, width)
    if not is_square and (width < 5 or not _mostly_zeros(table, positions[:2])):
        return False
    columns = [table.column(position).values for position in positions[:MOST_COLUMNS]]
    if not all(values.is_numeric for values in columns):
        return False
    if not is_square:
        return _mostly_zeros(table, positions[:MOST_COLUMNS])
    if width >= 10:
        return not _has_measures(table, positions[:4])
    cells = np.column_stack([np.where(values.present, values.keys, 0) for values in columns])
    if _has_measures(table, positions):
        return False
    diagonal = np.diagonal(cells)
    if (cells == cells.T).all():
        return width > 3 or len(set(diagonal.tolist())) == 1
    is_binary = np.isin(cells, (0, 1)).all()
    return bool(is_binary or not diagonal.any() or (width > 3 and (cells == 0).mean() >= 0.45))


def _mostly_zeros(table: Table, positions: list[int]) -> bool:
    """Whether the columns hold mostly zeros and blanks, or nothing but zeros and ones."""
    columns = [table.column(position).values for position in positions]
    if all(values.is_numeric and _is_binary(values) for values in columns):
        return True
    nonzero = [np.count_nonzero(values.filled) / len(values.keys) for values in columns]
    return bool(np.median(nonzero) < 0.5 and max(nonzero[:2]) < 0.7)


def _is_binary(values: Values) -> bool:
    return set(values.distinct[:3].tolist()) <= {0, 1}


def _is_transposed(table: Table) -> bool:
    positions = table.data_columns
    if table.row_count != 2 or len(positions) < 3 or _has_measures(table, positions):
        return False
    columns = [table.column(position).values for position in positions[:MOST_COLUMNS]]
    if len({values.content for values in columns}) > 1 or not columns[0].may_be_ids:
        return False
    present = np.ones(len(columns), bool)
    source, destination = (
        Column(row, row, Values(columns[0].content, keys, present, 1.0))
        for row, keys in enumerate(np.column_stack([values.keys for values in columns]))
    )
    rows = Pair(source, destination)
    return rows.triangles > 0 or (len(positions) > 5 and len(rows.shared) > 1 + rows.self_loops)


def _is_adjacency_list(table: Table) -> bool:
    """Each row starts with a vertex of its own, and goes on with other vertices, each once."""
    if table.row_count < 3 or _has_measures(table, table.candidates):
        return False
    owners = table.column(table.candidates[0]).values
    if not owners.may_be_ids or not owners.is_unique:
        return False
    for position in table.candidates[1:4]:
        is_filled = table.column(position).values.present.any()
        if is_filled and not table.pair(table.candidates[0], position).overlaps:
            return False
    positions = [at for at in table.candidates if table.column(at).values.present.any()]
    if len(positions) < 3:
        return False
    columns = [table.column(position).values for position in positions]
    present = np.column_stack([values.present for values in columns])
    is_padded = not present[:, 2:].all() and (present[:, 1:] <= present[:, :-1]).all()
    if not is_padded and len(positions) < 4:
        return False
    rows = np.column_stack([values.keys for values in columns])[:200]
    lists = [row[filled].tolist() for row, filled in zip(rows, present, strict=False)]
    if sum(len(set(cells)) < len(cells) for cells in lists) > 0.02 * len(lists):
        return False
    return bool(is_padded) or all(
        table.pair(positions[0], position).likeness > 0.8 for position in positions[1:]
    )
