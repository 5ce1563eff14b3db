"""The files that say what to install: the conda environment and the Makefile."""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
RAPIDS = {"cuda-version", "cudf", "cugraph", "dask-cudf", "dask-cuda"}


def test_the_conda_environment_holds_what_a_user_needs_and_no_more():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = {*project["dependencies"], *project["optional-dependencies"]["plot"]}
    listed = yaml.safe_load((ROOT / "conda-env.yml").read_text())["dependencies"]
    names = {line: line.replace(">", "=").partition("=")[0] for line in listed}
    others = {line for line, name in names.items() if name not in {*RAPIDS, "python", "pip"}}
    assert set(names.values()) >= RAPIDS
    assert {line.replace("matplotlib-base", "matplotlib") for line in others} == wanted


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(
    ("banner", "target"),
    [
        ("| NVIDIA-SMI 550.54.15  Driver Version: 550.54.15  CUDA Version: 12.4  |", ".[cu12]"),
        ("| NVIDIA-SMI 580.82.07  Driver Version: 580.82.07  CUDA Version: 13.0  |", ".[cu13]"),
        ("| NVIDIA-SMI 610.43.02  KMD Version: 610.43.02  CUDA UMD Version: 13.3 |", ".[cu13]"),
        ("| NVIDIA-SMI 700.10.01  KMD Version: 700.10.01  CUDA UMD Version: 14.0 |", ".[cu13]"),
        ("| NVIDIA-SMI 470.82.01  Driver Version: 470.82.01  CUDA Version: 11.4  |", "."),
        ("NVIDIA-SMI has failed because it couldn't communicate with the driver.", "."),
    ],
)
def test_make_installs_the_rapids_that_suits_the_driver(banner, target, tmp_path):
    program = tmp_path / "nvidia-smi"
    program.write_text(f'#!/bin/sh\necho "{banner}"\n')
    program.chmod(0o755)
    plan = subprocess.check_output(
        ["make", "--dry-run", "--always-make", "demo"],
        cwd=ROOT,
        env={"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        text=True,
    )
    assert f'-e "{target}"' in plan
