import pytest

from tests.support.s3 import bucket, s3, s3_options  # noqa: F401 (fixtures)


@pytest.fixture
def ax():
    """Axes that need no display, and that must render without an error after the test."""
    figure = pytest.importorskip("matplotlib.figure").Figure(dpi=40)
    yield figure.subplots()
    figure.draw_without_rendering()
