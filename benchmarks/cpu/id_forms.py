"""The same rows with other ids, or in another order."""

import numpy as np
import pandas as pd


def dense_ids(rows: pd.DataFrame, sort: bool = True) -> tuple[np.ndarray, np.ndarray, int]:
    """The rows with their ids numbered from 0, and the number of ids."""
    codes, ids = pd.factorize(pd.concat([rows["src"], rows["dst"]], ignore_index=True), sort=sort)
    return codes[: len(rows)], codes[len(rows) :], len(ids)


def shuffled(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sample(frac=1, random_state=0, ignore_index=True)


def sparse_ids(rows: pd.DataFrame) -> pd.DataFrame:
    ids = np.random.default_rng(0).integers(2**63, size=rows.max().max() + 1)
    return pd.DataFrame({name: ids[rows[name]] for name in rows})


def string_ids(rows: pd.DataFrame) -> pd.DataFrame:
    return "user-" + rows.astype("str")


VARIANTS = {"plain": None, "shuffled": shuffled, "sparse": sparse_ids, "string": string_ids}
