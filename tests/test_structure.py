"""What keeps the source easy to follow: types, imports and docstrings."""

import ast
import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cugraph_tc as tc

ROOT = Path(__file__).parents[1]
SOURCES = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "cugraph_tc").rglob("*.py")
}
PUBLIC_FUNCTIONS = [name for name in tc.__all__ if inspect.isfunction(getattr(tc, name))]

USAGE = """
from typing import assert_type

import pandas as pd

import cugraph_tc as tc


class OtherFrame:
    columns: list[str]
    shape: tuple[int, int]


edges = pd.DataFrame()
assert_type(tc.edge_triangles(edges), pd.DataFrame)
assert_type(tc.similarity(OtherFrame()), OtherFrame)
assert_type(tc.trussness("edges.csv"), pd.DataFrame)
assert_type(tc.total_triangles(edges), int)
assert_type(tc.total_triangles(edges, by=["month"]), pd.DataFrame)
assert_type(tc.transitivity(tc.prepare([(0, 1)])), float)
tc.edge_triangles(42)  # refused
tc.edge_triangles("edges.csv").no_such_method()  # refused
tc.edge_triangles(edges, engine="tpu")  # refused
tc.edge_triangles(edges, sorce="a")  # refused
"""


def nodes():
    return ((path, node) for path, tree in SOURCES.items() for node in ast.walk(tree))


def mentions(annotation, names):
    return bool(names & set(re.findall(r"\w+", ast.unparse(annotation))))


def test_few_annotations_are_any():
    vague = {"Any"}
    for _, node in nodes():
        if isinstance(node, ast.AnnAssign) and node.value and ast.unparse(node.value) == "Any":
            vague.add(ast.unparse(node.target))
    annotations = [
        annotation
        for _, node in nodes()
        if (annotation := getattr(node, "annotation", None) or getattr(node, "returns", None))
    ]
    assert sum(mentions(each, vague) for each in annotations) < 0.15 * len(annotations)


def test_no_module_imports_a_private_name_of_another():
    found = [
        f"{path.relative_to(ROOT)}: {alias.name}"
        for path, node in nodes()
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("cugraph_tc.")
        for alias in node.names
        if alias.name.startswith("_")
    ]
    assert not found


@pytest.mark.parametrize("name", PUBLIC_FUNCTIONS)
def test_an_editor_shows_the_whole_docstring(name):
    """An editor reads the source, and does not see what a decorator fills in."""
    function = inspect.unwrap(getattr(tc, name))
    *_, definition = (
        node
        for node in SOURCES[Path(inspect.getfile(function))].body
        if isinstance(node, ast.FunctionDef) and node.name == name
    )
    assert ast.get_docstring(definition) == inspect.getdoc(getattr(tc, name))


def test_a_type_checker_follows_the_public_calls(tmp_path):
    pytest.importorskip("mypy")
    (script := tmp_path / "usage.py").write_text(USAGE)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", script]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    refused = {int(line) for line in re.findall(r"usage\.py:(\d+): error", printed)}
    lines = enumerate(USAGE.splitlines(), 1)
    assert refused == {number for number, line in lines if line.endswith("# refused")}, printed


def test_the_linter_refuses_an_import_from_a_higher_layer(tmp_path):
    pytest.importorskip("importlinter")
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "cugraph_tc", tmp_path / "cugraph_tc", ignore=ignored)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tmp_path / "cugraph_tc/_frames/upward.py").write_text("import cugraph_tc._io.options\n")
    script = "from importlinter.cli import lint_imports_command as run; run(['--no-cache'])"
    ended = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert ended.returncode == 1
    assert b"cugraph_tc._frames.upward -> cugraph_tc._io.options" in ended.stdout
