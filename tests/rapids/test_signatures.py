"""What the stand-ins offer fits the real packages."""

import inspect
import subprocess
import sys

import pytest

from tests.rapids.real_packages import is_installed, misfit, real, real_signature
from tools.gpu_sim.standins import installed, surface

pytestmark = pytest.mark.rapids


@pytest.fixture(scope="module")
def offered():
    with installed():
        import dask_cudf  # noqa: F401  (makes the stand-ins that need Dask)
    return {path: ours for path, ours in surface.OFFERED.items() if is_installed(path)}


def test_every_name_exists(offered):
    missing = []
    for path in offered:
        try:
            real(path)
        except (AttributeError, ImportError):
            missing.append(path)
    assert len(offered) > 100
    assert not missing


def test_parameters_have_the_real_names_and_order(offered):
    faults = []
    for path, ours in offered.items():
        # These two inherit Index's methods here and narrow them in cuDF; their calls must bind.
        if not any(ours or ()) or path.startswith(("cudf.RangeIndex.", "cudf.MultiIndex.")):
            continue
        parameters = dict(real_signature(path).parameters)
        parameters.pop("self", None)
        kinds = {parameter.kind for parameter in parameters.values()}
        named = [name for name, p in parameters.items() if p.kind == p.POSITIONAL_OR_KEYWORD]
        unknown = {*ours.positional, *ours.keyword_only} - set(parameters)
        if unknown and inspect.Parameter.VAR_KEYWORD not in kinds:
            faults.append(f"{path} has no {sorted(unknown)}")
        elif any(a != b for a, b in zip(ours.positional, named, strict=False)):
            faults.append(f"{path} takes {named}, not {ours.positional}")
    assert not faults, "\n".join(faults)


def test_a_call_that_only_numpy_takes_does_not_bind():
    assert "stable" in misfit("cupy.argsort", 1, ["stable"])
    assert "stable" in misfit("cupy.ndarray.argsort", 1, ["stable"])


def test_special_methods_exist():
    with installed():
        import cupy

        ours = {name for name, value in vars(cupy.ndarray).items() if inspect.isfunction(value)}
    assert {name for name in ours if not hasattr(real("cupy.ndarray"), name)} == {"__getattr__"}


def test_stand_ins_leave_the_real_packages_as_they_were():
    import cudf

    with installed():
        assert real("cudf.DataFrame") is not cudf.DataFrame
    assert real("cudf.DataFrame") is cudf.DataFrame


def test_the_engine_has_the_real_cupy_again_after_the_stand_ins():
    """Else, on a GPU, later tests would hand host pointers to real kernels."""
    script = (
        "from tools.gpu_sim import report\n"
        "import sys\n"
        "report.kernels()  # This imports the engine while the stand-ins are installed.\n"
        "import cupy\n"
        "modules = [module for name, module in sys.modules.items() if 'cugraph_tc.' in name]\n"
        "held = {vars(module)['cupy'] for module in modules if 'cupy' in vars(module)}\n"
        "assert held == {cupy} and hasattr(cupy, '__file__'), held\n"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
