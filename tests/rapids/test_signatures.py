"""What the stand-ins offer, and every call that they saw, fits the real packages."""

import ast
import inspect
import pkgutil

import pytest

from tools.gpu_sim.report import last_run
from tools.gpu_sim.standins import installed, surface

pytestmark = pytest.mark.rapids


@pytest.fixture(scope="module")
def offered():
    with installed():
        import dask_cudf  # noqa: F401  (makes the stand-ins that need Dask)
    return surface.OFFERED


def real(path):
    try:
        return pkgutil.resolve_name(path)
    except AttributeError:
        # A cugraph.Graph passes what it lacks on to its implementation.
        owner, _, name = path.rpartition(".")
        if owner not in ("cugraph.Graph", "cugraph.MultiGraph"):
            raise
        return getattr(real("cugraph.structure.graph_classes.simpleGraphImpl"), name)


def real_signature(path):
    """Compiled functions have no signature, but Cython writes one at the top of the docstring."""
    function = real(path)
    if path.endswith(".__init__") and not inspect.isfunction(function):
        this = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
        others = real_signature(path.removesuffix(".__init__")).parameters.values()
        return inspect.Signature([this, *others])
    try:
        return inspect.signature(function)
    except ValueError:
        return signature_in(function.__doc__.splitlines()[0])


def signature_in(line):
    """Parse `ndarray.sort(self, int axis=-1, kind=None) -> None`."""
    inside = line[line.index("(") + 1 : line.rindex(")")]
    parameters = []
    for part in filter(str.strip, inside.split(",")):
        name, has_default, _ = part.partition("=")
        parameters.append(name.split(":")[0].split()[-1] + ("=None" if has_default else ""))
    source = ast.parse(f"lambda {', '.join(parameters)}: None", mode="eval")
    return inspect.signature(eval(compile(source, line, "eval")))


def misfit(path, count, keywords):
    try:
        real_signature(path).bind(*range(count), **dict.fromkeys(keywords))
    except TypeError as error:
        return f"{path}: {error}"
    return None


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


def test_every_call_seen_binds(offered):
    with installed():
        import cupy

        cupy.argsort(cupy.arange(3), kind="stable")
    earlier = {(path, count, tuple(keywords)) for path, count, keywords in last_run("calls")}
    calls = {call for call in surface.CALLS | earlier if offered.get(call[0])}
    assert ("cupy.argsort", 1, ("kind",)) in calls
    faults = sorted(filter(None, (misfit(*call) for call in calls)))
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
