import pytest

from cugraph_tc._engines.cpu import pool


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    """Even a tiny graph is cut into many chunks, for several threads."""
    monkeypatch.setattr(pool, "LEAST_CHUNK_WORK", 4)
