"""Runs the notebooks, and holds their saved outputs to being small, real and portable.

They run here on small generated graphs, under the names of the public ones. To refresh a saved
output, download the public graphs and run: jupyter execute --inplace notebooks/NAME.ipynb
"""

import importlib.util
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest

pyplot = pytest.importorskip("matplotlib.pyplot")

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PIPELINE = NOTEBOOKS[0]
LARGEST_BYTES = 400_000

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells_of(path, kind):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == kind]


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", ())]


def text_of(cells):
    return "\n".join(
        "".join(output.get("text") or output.get("data", {}).get("text/plain", ""))
        for output in outputs(cells)
    )


def has_picture(cells):
    return any("image/png" in output.get("data", ()) for output in outputs(cells))


@pytest.fixture
def graph(tmp_path, monkeypatch):
    """Writes one graph of six departments under each public name, and works in that folder."""
    graph = nx.random_partition_graph([20] * 6, 0.6, 0.03, seed=1)
    edges = list(graph.edges)
    rows = pd.DataFrame(edges + [(v, u) for u, v in edges[::3]])
    tables = {
        "email-Eu-core.txt": rows,
        "email-Eu-core-department-labels.txt": pd.DataFrame(graph.nodes(data="block")),
        "facebook_combined.txt.gz": pd.DataFrame(edges),
        "soc-Epinions1.txt.gz": rows,
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / name, sep=" ", header=False, index=False)
    monkeypatch.setenv("CUGRAPH_TC_GRAPHS", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    return graph


def run(path):
    """Run the cells in this process, where the kernels are loaded, and return their variables."""
    pyplot.switch_backend("agg")
    names = {"__name__": "notebook"}
    try:
        with pyplot.rc_context():
            for number, cell in enumerate(cells_of(path, "code"), 1):
                exec(compile("".join(cell["source"]), f"{path.name} [{number}]", "exec"), names)
        assert pyplot.get_fignums(), "no picture"
    finally:
        pyplot.close("all")
        for name in ("client", "cluster"):
            if name in names:
                names[name].close()
    return names


def triangles_of(graph):
    return sum(nx.triangles(graph).values()) // 3


def test_all_six_are_found_and_listed():
    listed = re.findall(r"\((\w+\.ipynb)\)", (ROOT / "notebooks" / "README.md").read_text())
    assert listed == [path.name for path in NOTEBOOKS]
    assert len(NOTEBOOKS) == 6


@each_notebook
def test_saved_outputs(path):
    nbformat = pytest.importorskip("nbformat")
    nbformat.validate(nbformat.read(path, 4))
    cells = cells_of(path, "code")
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert has_picture(cells)
    assert not [o for o in outputs(cells) if "ename" in o or o.get("name") == "stderr"]
    assert not re.search(r"(?<![\w.])/\w+/|[A-Z]:\\", text_of(cells)), "an absolute path"
    assert path.stat().st_size < LARGEST_BYTES
    says_no_gpu = "with no GPU.*" in "".join(cells_of(path, "markdown")[0]["source"])
    assert says_no_gpu == ("pandas on the CPU" in text_of(cells))


@each_notebook
def test_runs(path, engine, graph, capsys):
    if "dask" in path.stem:
        pytest.importorskip("distributed")
    names = run(path)
    printed = capsys.readouterr().out
    assert ("cuDF on the GPU" if engine == "cuda" else "pandas on the CPU") in printed
    if path == PIPELINE:
        assert (
            f"Graph with {len(graph.edges)} edges and {triangles_of(graph):,} triangles" in printed
        )
        assert names["WITH_CUGRAPH"] == ("cugraph" in names["report"].reference.lower())
        assert names["WITH_CUGRAPH"] == (engine == "cuda")


def test_the_pipeline_runs_in_jupyter(graph, tmp_path):
    nbclient, nbformat = map(pytest.importorskip, ("nbclient", "nbformat"))
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    client = nbclient.NotebookClient(nbformat.read(PIPELINE, 4), timeout=600, startup_timeout=300)
    cells = client.execute(env=environment | {"IPYTHONDIR": str(tmp_path)}).cells
    assert f"{triangles_of(graph):,} triangles" in text_of(cells)
    assert has_picture(cells)


@pytest.mark.standins
def test_the_pipeline_runs_on_colab(graph, monkeypatch):
    """Colab has cuDF and pylibcugraph, but neither cugraph nor this package."""
    wheel, commands, find_spec = Path("cugraph_tc-0-py3-none-any.whl"), [], importlib.util.find_spec

    def without_the_package(name, *args):
        return None if name == "cugraph_tc" and not commands else find_spec(name, *args)

    colab = SimpleNamespace(files=SimpleNamespace(upload=wheel.touch))
    with monkeypatch.context() as patch:  # It ends before the stand-ins are taken out.
        patch.setitem(sys.modules, "google.colab", colab)
        patch.setitem(sys.modules, "cugraph", None)
        patch.setattr(importlib.util, "find_spec", without_the_package)
        patch.setattr(subprocess, "check_call", commands.append)
        report = run(PIPELINE)["report"]
    assert commands == [[sys.executable, "-m", "pip", "install", wheel]]
    assert (report.engine, report.triangles) == ("cuda", triangles_of(graph))
    assert "pylibcugraph" in report.reference
