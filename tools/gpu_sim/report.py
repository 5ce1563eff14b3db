"""A pytest plugin that ends each run by saying which layers of CUDA testing ran.

With `--cuda-report` it also assembles every kernel, for each signature that a test launched. The
run then fails if a kernel spills registers, or was never launched by a test.
"""

import importlib
import os
import pkgutil
import sys
from collections import Counter

import pytest

from tools.gpu_sim.machine import has_compiler, has_gpu, has_rapids
from tools.gpu_sim.numba_internals import Kernel, is_kernel

ENGINE = "cugraph_tc._engines.cuda"
KERNELS_OVER_STUB = "kernels_over_stub_driver"
"""The property under which the test of the launch path records how many kernels it checked."""


def kernels(package: str = ENGINE) -> dict[str, Kernel]:
    """Every module-level kernel under a package, by a name such as `build_edges.pack_rows`."""
    from tools.gpu_sim.standins import installed

    root = importlib.import_module(package)
    with installed():
        found = pkgutil.walk_packages(root.__path__, f"{package}.")
        modules = [root, *(importlib.import_module(module.name) for module in found)]
    names = {}
    for module in modules:
        for name, value in vars(module).items():
            if is_kernel(value):
                is_home = value.py_func.__module__ == module.__name__
                if is_home or value not in names:
                    names[value] = f"{module.__name__}.{name}".removeprefix(f"{package}.")
    return {name: kernel for kernel, name in names.items()}


def spelled(kind: object) -> str:
    """A Numba type, or a tuple of them, as an expression in Numba's names and `resolve_name`."""
    if isinstance(kind, tuple):
        return f"({', '.join(map(spelled, kind))},)"
    if (cls := getattr(kind, "instance_class", None)) is not None:
        return (
            f"NamedTuple({spelled(tuple(kind))}, resolve_name('{cls.__module__}:{cls.__name__}'))"
        )
    return repr(kind)


def assembled(kernels_by_name, launched):
    """A plain record of each launched signature, fit to send from a pytest-xdist worker."""
    from cugraph_tc._engines.cuda.runtime import LOADED
    from tools.gpu_sim import ptx

    records = []
    for name, kernel in kernels_by_name.items():
        # On a GPU nothing counts launches, but a kernel has been compiled for each signature run.
        signatures = {each.signature: 1 for key, each in LOADED.items() if key[0] is kernel}
        signatures |= {key[1]: count for key, count in launched.items() if key[0] is kernel}
        for signature, count in signatures.items():
            resources = ptx.assemble(kernel, signature)
            records.append(
                {
                    "kernel": name,
                    "signature": spelled(signature),
                    "launches": count,
                    "registers": {arch: used.registers for arch, used in resources.items()},
                    "spills": [arch for arch, used in resources.items() if used.spill_bytes],
                }
            )
    return records


def kernel_table(names, records):
    """The lines of the listing, and the faults found."""
    width = max(map(len, [*names, "kernel"]))
    lines, faults = [f"{'kernel':{width}}  launches  signatures  registers"], []
    for name in sorted(names):
        own = [record for record in records if record["kernel"] == name]
        registers = Counter()
        for record in own:
            registers |= Counter(record["registers"])
        launches = sum(record["launches"] for record in own)
        signatures = len({record["signature"] for record in own})
        used = "  ".join(f"{arch}: {count:3}" for arch, count in registers.items())
        lines.append(f"{name:{width}}  {launches:8}  {signatures:10}  {used}")
        if not own:
            faults.append(f"{name} was never launched")
        if spills := sorted({arch for record in own for arch in record["spills"]}):
            faults.append(f"{name} spills registers on {', '.join(spills)}")
    return lines, faults


class CudaReport:
    def __init__(self, config):
        self.wants_kernels = config.getoption("--cuda-report")
        self.wants_rapids = config.getoption("--rapids")
        self.outcomes = Counter()
        self.findings = []
        self.kernels_over_stub = 0
        self.lines, self.faults, self.layers = [], [], []

    def pytest_runtest_logreport(self, report):
        if report.when == "call" or report.skipped:
            self.kernels_over_stub += dict(report.user_properties).get(KERNELS_OVER_STUB, 0)
            for marker in ("cuda", "rapids"):
                if ("marker", marker) in map(tuple, report.user_properties):
                    self.outcomes[marker, "skipped" if report.skipped else "ran"] += 1

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item):
        # A report's keywords also hold the names of folders, and would mistake them for markers.
        item.user_properties += [("marker", marker.name) for marker in item.iter_markers()]

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        self.findings += getattr(node, "workeroutput", {}).get("cuda_findings", [])

    def pytest_sessionfinish(self, session):
        if session.config.option.collectonly:
            return
        self.findings.append(self._findings_of_this_process())
        if hasattr(session.config, "workeroutput"):
            session.config.workeroutput["cuda_findings"] = self.findings
            return
        records = [record for found in self.findings for record in found["records"]]
        if self.wants_kernels and has_compiler():
            self.lines, self.faults = kernel_table(list(kernels()), records)
        self.layers = list(self._layers(records))
        if os.environ.get("CI", "").lower() in ("true", "1"):
            self.faults += [
                f"CI may not skip layer {name}"
                for name, ran, is_due, _ in self.layers
                if is_due and not ran
            ]
        if self.faults and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _findings_of_this_process(self):
        standins = sys.modules.get("tools.gpu_sim.standins")
        launched = standins.launches.LAUNCHED if standins else {}
        assemble = self.wants_kernels and has_compiler()
        return {
            "records": assembled(kernels(), launched) if assemble else [],
            "launches": sum(launched.values()),
            "calls": len(standins.surface.CALLS) if standins else 0,
        }

    def _layers(self, records):
        """For each layer: its name, whether it ran, whether it had to, and the details."""
        launches = sum(found["launches"] for found in self.findings)
        calls = any(found["calls"] for found in self.findings) and self.outcomes["cuda", "ran"]
        is_due = self.wants_kernels or (self.outcomes["cuda", "skipped"] and not has_compiler())
        why_not = "`make test-cuda` runs it" if has_compiler() else "numba-cuda is not installed"
        variants = len({(record["kernel"], record["signature"]) for record in records})
        cuda_tests, rapids_tests = self.outcomes["cuda", "ran"], self.outcomes["rapids", "ran"]
        over_stub = self.kernels_over_stub
        no_rapids = "`make test-rapids` runs it"
        if self.wants_rapids and not has_rapids():
            no_rapids = "RAPIDS is not installed"
        for name, ran, due, details, reason in (
            ("1, machine code", variants, is_due, f"{variants} kernel signatures", why_not),
            ("2, PTX on the CPU", launches, is_due, f"{launches} launches", why_not),
            ("3, stand-ins", calls, is_due, f"{cuda_tests} tests", why_not),
            ("4, real RAPIDS", rapids_tests, self.wants_rapids, f"{rapids_tests} tests", no_rapids),
            ("5, launch path", over_stub, is_due, f"{over_stub} kernels", why_not),
        ):
            yield name, bool(ran), due, details if ran else reason
        on_gpu = has_gpu() and cuda_tests > 0
        yield "hardware", on_gpu, False, f"{cuda_tests} tests" if on_gpu else "nothing ran on a GPU"

    def pytest_terminal_summary(self, terminalreporter):
        if not self.layers:
            return
        terminalreporter.section("CUDA")
        for line in self.lines:
            terminalreporter.line(line)
        for name, ran, _, details in self.layers:
            line = f"{'ran' if ran else 'SKIPPED':8} layer {name}: {details}"
            terminalreporter.line(line, green=ran, yellow=not ran, bold=not ran)
        for fault in self.faults:
            terminalreporter.line(f"FAILED   {fault}", red=True, bold=True)
