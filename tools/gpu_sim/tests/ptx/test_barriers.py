"""The tool behind `make test-barriers`."""

from types import SimpleNamespace

from tools.gpu_sim.ptx import barriers

SOURCE = """
cuda.syncthreads()
calls.append(cuda.syncthreads_or(7))
cuda.threadfence()
"""


def test_each_barrier_is_removed_alone(tmp_path):
    (tmp_path / "kernels.py").write_text(SOURCE)

    def calls_without(barrier):
        calls = []
        cuda = SimpleNamespace(
            syncthreads=lambda: calls.append("barrier"),
            syncthreads_or=lambda vote: "vote",
            threadfence=lambda: calls.append("fence"),
        )
        exec(barriers.without(barrier), {"cuda": cuda, "calls": calls})
        return calls

    assert list(map(calls_without, barriers.find_barriers(tmp_path))) == [
        ["vote", "fence"],
        ["barrier", 7, "fence"],
        ["barrier", "vote"],
    ]


def test_every_module_with_a_barrier_has_tests_named_for_it():
    assert {barrier.path.stem for barrier in barriers.find_barriers()} == set(barriers.TESTS)
