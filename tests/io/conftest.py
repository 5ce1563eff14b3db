import warnings

import pytest

from cugraph_tc._errors import InputWarning
from cugraph_tc._io import read_graph_file
from tests.support.s3 import bucket, s3, s3_options  # noqa: F401 (fixtures)


@pytest.fixture(autouse=True)
def _no_unexpected_notes():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture
def save(tmp_path):
    def save(content, name="graph.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """Save some content and read it back into pandas."""

    def read(content, name="graph.txt", **options):
        return read_graph_file(save(content, name), on_device=False, **options).frame

    return read


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("cugraph_tc._io.text.lines.BLOCK_BYTES", 64)
