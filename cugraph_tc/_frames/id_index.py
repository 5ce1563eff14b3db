"""Finds a few ids among a prepared graph's, without a pass over all of them."""

from __future__ import annotations

from itertools import compress

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Int64Array


class IdIndex:
    """A hash table of one column of ids on the host. pandas builds it at the first look-up."""

    def __init__(self, ids: pd.Series) -> None:
        self._index = pd.Index(ids)

    def find_all(self, wanted: pd.Series) -> Int64Array | None:
        """The position of each distinct wanted id, in the order given.

        None leaves the answer to the encoder, which knows what to say of an id that is missing.
        """
        positions = self.find(wanted)
        return None if positions is None or (positions < 0).any() else pd.unique(positions)

    def find(self, wanted: pd.Series) -> Int64Array | None:
        """The position of each wanted id, or -1.

        None leaves the answer to the encoder, which alone knows what other kinds of id are equal.
        """
        given = wanted.tolist()
        kinds = set(map(type, given))
        are_integers = kinds == {int} and self._index.dtype.kind in "iu"
        are_text = kinds == {str} and self._index.inferred_type == "string"
        if not (are_integers or are_text) or not self._index.is_unique:
            return None
        try:
            # Given another dtype, pandas would convert all the graph's ids at every look-up.
            alike = pd.Index(given, dtype=self._index.dtype)
        except (OverflowError, TypeError, ValueError):
            return None
        positions = self._index.get_indexer(alike)
        # pandas may round integers of two types to floats, or cut text at a NUL, and so match more.
        is_found = positions >= 0
        if self._index.take(positions[is_found]).tolist() != list(compress(given, is_found)):
            return None
        return positions.astype(np.int64)
