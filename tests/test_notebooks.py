"""Runs the notebooks, and holds their saved outputs to being small, real and portable.

To refresh one: jupyter execute --inplace notebooks/NAME.ipynb
"""

import os
import re
from pathlib import Path

import pytest

from tools.gpu_sim.machine import has_compiler

nbformat = pytest.importorskip("nbformat")

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LARGEST_BYTES = 400_000

OVER_THE_STANDINS = """
import contextlib
from tools.gpu_sim.standins import installed

standins = contextlib.ExitStack()
recorder = standins.enter_context(installed())
"""

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def text_of(notebook):
    return "\n".join(
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in outputs(notebook)
    )


def has_picture(notebook):
    return any("image/png" in output.get("data", ()) for output in outputs(notebook))


def execute(path, folder, before="", after=""):
    nbclient = pytest.importorskip("nbclient")
    pytest.importorskip("matplotlib")
    notebook, new_cell = nbformat.read(path, 4), nbformat.v4.new_code_cell
    notebook.cells = [new_cell(before), *notebook.cells, new_cell(after)]
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    environment["IPYTHONDIR"] = str(folder)
    if before:
        environment["PYTHONPATH"] = str(ROOT)
    client = nbclient.NotebookClient(notebook, timeout=600, startup_timeout=300)
    return client.execute(cwd=str(folder), env=environment)


def test_all_four_are_found():
    assert len(NOTEBOOKS) == 4


@each_notebook
def test_saved_outputs(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert has_picture(notebook)
    assert not [o for o in outputs(notebook) if "ename" in o or o.get("name") == "stderr"]
    assert not re.search(r"(?<![\w.])/\w+/|[A-Z]:\\", text_of(notebook)), "an absolute path"
    assert path.stat().st_size < LARGEST_BYTES


@each_notebook
def test_runs_without_a_gpu(path, tmp_path):
    if "dask" in path.stem:
        pytest.importorskip("distributed")
    notebook = execute(path, tmp_path)
    assert "pandas on the CPU" in text_of(notebook)
    assert has_picture(notebook)


@pytest.mark.standins
def test_the_pipeline_takes_its_gpu_branch_over_the_standins(tmp_path):
    if not has_compiler():
        pytest.skip("numba-cuda is not installed")
    after = "assert recorder.launches and report.engine == 'cuda'\nprint(report.reference)"
    notebook = execute(NOTEBOOKS[0], tmp_path, OVER_THE_STANDINS, after)
    text = text_of(notebook)
    assert "Using cuDF on the GPU" in text
    assert "\nGraph with 467 triangles" in text
    assert "cugraph" in text.strip().splitlines()[-1].lower()
    assert has_picture(notebook)
