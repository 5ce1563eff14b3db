"""Installs the package as users do, outside the checkout. Run by `make test-install`.

It needs the package index, so its name keeps it out of `make test`.
"""

import gzip
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from packaging.version import Version

from cugraph_tc._cli.commands import COMMANDS
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE

ROOT = Path(__file__).parents[2]
UV = [sys.executable, "-m", "uv", "--quiet"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the sdist, so it proves that too."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--installer", "uv", "--outdir", folder, ROOT)
    assert len(list(folder.glob("*.tar.gz"))) == 1
    return next(folder.glob("*.whl"))


def install(folder, requirement):
    run(*UV, "venv", "--python", sys.executable, folder / "env")
    run(*UV, "pip", "install", "--python", folder / "env", "--link-mode", "copy", requirement)
    return folder / "env"


def main_job(environment, folder, prefix=(), **variables):
    """Runs it, checks the counts, and gives what went to standard error."""
    with gzip.open(folder / "edges.txt.gz", "wt") as file:
        file.writelines(f"{u}\t{v}\n" for u, v in PAPER_EXAMPLE)
    command = *prefix, environment / "bin" / "cugraph-tc", "edges", "edges.txt.gz"
    done = run(*command, cwd=folder, env={"PATH": os.environ["PATH"], **variables})
    counts = [int(line.split(",")[2]) for line in done.stdout.splitlines()[1:]]
    assert counts == oracle.row_counts(PAPER_EXAMPLE)
    return done.stderr


def test_the_wheel_holds_the_typed_package_alone(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {"cugraph_tc/py.typed", "cugraph_tc/__init__.pyi"} <= set(names)
    assert all(name.startswith("cugraph_tc") for name in names)


def test_from_the_wheel_into_a_read_only_folder(wheel, tmp_path):
    environment = install(tmp_path, wheel)
    listed = run(
        sys.executable, "-m", "uv", "pip", "list", "--python", environment, "--format=json"
    )
    names = " ".join(package["name"] for package in json.loads(listed.stdout))
    assert "numba" in names
    assert not any(word in names for word in ("cuda", "nvidia", "cupy", "dask", "matplotlib"))

    # Root writes to a read-only folder unless it gives up the right to.
    plain_user = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()
    run("chmod", "-R", "a-w", environment)
    try:
        home = str(tmp_path / "home")
        assert "compiling" in main_job(environment, tmp_path, plain_user, HOME=home)
        assert "compiling" not in main_job(environment, tmp_path, plain_user, HOME=home)
        assert "compiling" in main_job(environment, tmp_path, plain_user, HOME=str(environment))
        assert not list(environment.rglob("*.nbi"))
    finally:
        run("chmod", "-R", "u+w", environment)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_every_command_runs_from_a_git_url(tmp_path):
    environment = install(tmp_path, f"cugraph-tc @ git+{ROOT.as_uri()}")
    main_job(environment, tmp_path)
    program = environment / "bin" / "cugraph-tc"
    for command in COMMANDS:
        assert run(program, command, "edges.txt.gz", cwd=tmp_path).stdout


def resolve(*requirements, python=None):
    """The versions that an installer would choose for these requirements, by package."""
    version = ("--python-version", python) if python else ()
    command = *UV[:-1], "pip", "compile", "--no-annotate", "--no-header", *version, "-"
    lines = run(*command, input="\n".join(requirements)).stdout.split()
    return dict(line.split("==") for line in lines if "==" in line)


@pytest.mark.parametrize(("extra", "other"), [("cu12", "cu13"), ("cu13", "cu12")])
def test_the_cuda_extras_resolve(extra, other, wheel):
    versions = resolve(f"cugraph-tc[{extra},dask,plot] @ {wheel.as_uri()}")
    releases = {Version(versions[f"{name}-{extra}"]).release[:2] for name in ("cudf", "cugraph")}
    assert len(releases) == 1
    assert releases.pop() >= (26, 10)
    assert not [name for name in versions if name.endswith(other)]


def assert_changes_nothing(installed, wheel, python=None):
    pins = [f"{name}=={version}" for name, version in installed.items()]
    after = resolve(*pins, f"cugraph-tc[dask,plot] @ {wheel.as_uri()}", python=python)
    assert "pandas" in installed
    assert after.items() >= installed.items()


@pytest.mark.parametrize("release", ["26.02", "26.04", "26.06", "26.08", "26.10"])
def test_installing_beside_rapids_changes_none_of_its_packages(release, wheel):
    names = ("cudf-cu13", "dask-cudf-cu13", "dask-cuda")
    assert_changes_nothing(resolve(*(f"{name}=={release}.*" for name in names)), wheel)


def test_installing_on_colab_changes_none_of_its_packages(wheel):
    pins = Path(__file__).with_name("colab.txt").read_text()
    assert_changes_nothing(resolve(pins, python="3.13"), wheel, python="3.13")
