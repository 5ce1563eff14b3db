"""Kernels that are wrong on purpose: the runner must show each fault, and pass its cure."""

import numpy as np
import pytest

from cugraph_tc._engines.cuda.runtime import ALL_LANES, cuda, i32, kernel, u32
from tools.gpu_sim import ptx
from tools.gpu_sim.ptx.decoder import Program
from tools.gpu_sim.ptx.parser import parse


@kernel
def copy_shifted(source, target, read_shift, write_shift):
    i = u32(cuda.threadIdx.x)
    target[u32(i + write_shift)] = source[u32(i + read_shift)]


@pytest.mark.smoke
@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ((1, 0), "thread 31: out of bounds at element 32 of `source`, which has 32"),
        ((0, 1), "thread 31: out of bounds at element 32 of `target`"),
        ((-1, 0), "thread 0: out of bounds at element 4294967295 of `source`"),
    ],
)
def test_an_access_out_of_bounds_is_caught_even_with_an_array_next_door(shifts, message):
    memory = np.arange(96, dtype="i4")
    with pytest.raises(ptx.KernelFault, match=message):
        ptx.run(copy_shifted, 1, 32, (memory[:32], memory[32:64], *shifts))
    assert memory[64] == 64


def test_a_read_only_array_is_not_written():
    target = np.zeros(32, "i4")
    target.flags.writeable = False
    with pytest.raises(ptx.KernelFault, match="read only"):
        ptx.run(copy_shifted, 1, 32, (np.ones(32, "i4"), target, 0, 0))


def test_a_misaligned_access_is_caught():
    source = np.zeros(132, "u1")[1:129].view("i4")
    with pytest.raises(ptx.KernelFault, match="misaligned"):
        ptx.run(copy_shifted, 1, 32, (source, np.zeros(32, "i4"), 0, 0))


@kernel
def read_scratch(out, write_at, shared_at, local_at):
    shared = cuda.shared.array(8, i32)
    neighbour = cuda.shared.array(8, i32)
    local = cuda.local.array(8, i32)
    shared[write_at] = neighbour[write_at] = local[write_at] = 1
    cuda.syncthreads()
    out[0], out[1], out[2] = shared[shared_at], local[local_at], neighbour[shared_at & 7]


def test_shared_arrays_start_as_junk_and_local_ones_too_have_bounds():
    out = np.zeros(3, "i4")
    ptx.run(read_scratch, 1, 1, (out, 0, 0, 0))
    assert out.tolist() == [1, 1, 1]
    ptx.run(read_scratch, 1, 1, (out, 0, 7, 7))
    assert out[0] not in (0, 1)
    with pytest.raises(ptx.KernelFault, match="byte 32 of a shared array of 32"):
        ptx.run(read_scratch, 1, 1, (out, 0, 8, 0))
    with pytest.raises(ptx.KernelFault, match="byte 32 of a local array of 32"):
        ptx.run(read_scratch, 1, 1, (out, 0, 0, 8))


@kernel
def broadcast(out, writer, block_barrier, warp_barrier):
    value = cuda.shared.array(1, i32)
    if cuda.threadIdx.x == writer:
        value[0] = 7
    if block_barrier:
        cuda.syncthreads()
    if warp_barrier:
        cuda.syncwarp()
    out[cuda.grid(1)] = value[0]


def orders_that_break(threads, *args):
    def works(order):
        out = np.zeros(8 * threads, "i4")
        ptx.run(broadcast, 8, threads, (out, *args), order)
        return (out == 7).all()

    return {order for order in ptx.ORDERS if not works(order)}


@pytest.mark.smoke
def test_a_missing_block_barrier_shows():
    assert orders_that_break(128, 0, False, False) == {"reverse", "shuffled", "diverged"}
    assert orders_that_break(128, 127, False, True) == {"forward", "shuffled", "diverged"}
    assert orders_that_break(128, 0, True, False) == set()


def test_a_missing_warp_barrier_shows():
    assert orders_that_break(32, 0, False, False) == {"diverged"}
    assert orders_that_break(32, 0, False, True) == set()


@kernel
def count_threads(total, every, atomically):
    if cuda.grid(1) % every == 0:
        if atomically:
            cuda.atomic.add(total, 0, 1)
        else:
            total[0] += 1


@pytest.mark.parametrize(
    ("every", "order"),
    [(1, "forward"), (32, "shuffled"), (128, "shuffled")],
    ids=["lanes", "warps", "blocks"],
)
def test_a_lost_update_shows(every, order):
    careless, careful = np.zeros(1, "i8"), np.zeros(1, "i8")
    ptx.run(count_threads, 64, 128, (careless, every, False), order)
    ptx.run(count_threads, 64, 128, (careful, every, True), order)
    assert careless[0] < careful[0] == 64 * 128 // every


@kernel
def last_writer(out):
    out[0] = cuda.grid(1)


def test_the_winner_of_a_race_depends_on_the_order_and_the_seed_alone():
    def winner(order, seed=0):
        out = np.zeros(1, "i8")
        ptx.run(last_writer, 16, 64, (out,), order, seed=seed)
        return out[0]

    assert (winner("forward"), winner("reverse")) == (1023, 0)
    assert len({winner("shuffled", seed) for seed in range(8)}) > 4
    assert winner("shuffled", 3) == winner("shuffled", 3)


@kernel
def wait_in_vain(out, members):
    if cuda.threadIdx.x < 16:
        out[0] = cuda.shfl_sync(members, out[0], 0)
    cuda.syncthreads()


def test_a_shuffle_needs_exactly_its_members():
    out = np.zeros(1, "i4")
    ptx.run(wait_in_vain, 1, 32, (out, 0xFFFF))
    with pytest.raises(ptx.Deadlock, match="shfl"):
        ptx.run(wait_in_vain, 1, 32, (out, ALL_LANES))
    with pytest.raises(ptx.KernelFault, match="not a member"):
        ptx.run(wait_in_vain, 1, 32, (out, 0xFF))


@kernel
def two_barriers(out):
    if cuda.threadIdx.x < 32:
        out[0] = cuda.syncthreads_count(i32(1))
    else:
        cuda.syncthreads()


def test_a_block_split_between_barriers_is_an_error():
    with pytest.raises(ptx.Deadlock, match="different barriers"):
        ptx.run(two_barriers, 1, 64, (np.zeros(1, "i4"),))


@kernel
def spin(flag):
    while cuda.atomic.add(flag, 0, 0) == 0:
        pass


def test_an_endless_loop_is_an_error():
    with pytest.raises(ptx.Deadlock, match="endless"):
        ptx.run(spin, 1, 32, (np.zeros(1, "i4"),), lap_limit=1000)


@pytest.mark.parametrize(
    ("blocks", "threads"),
    [(0, 32), (1, 0), (1, 1025), (1, (32, 33)), (2**31, 1), ((1, 65536), 1), (1.0, 32)],
)
def test_a_launch_that_hardware_refuses_is_refused(blocks, threads):
    with pytest.raises(ptx.LaunchError):
        ptx.run(last_writer, blocks, threads, (np.zeros(1, "i8"),))


@kernel
def use_dynamic_shared(out):
    shared = cuda.shared.array(0, i32)
    shared[u32(cuda.threadIdx.x)] = cuda.threadIdx.x
    cuda.syncthreads()
    out[0] = shared[u32(31)]


def test_shared_memory_is_limited():
    out = np.zeros(1, "i4")
    ptx.run(use_dynamic_shared, 1, 32, (out,), shared_bytes=128)
    assert out[0] == 31
    with pytest.raises(ptx.KernelFault, match="out of bounds"):
        ptx.run(use_dynamic_shared, 1, 32, (out,), shared_bytes=124)
    with pytest.raises(ptx.LaunchError, match="shared memory"):
        ptx.run(use_dynamic_shared, 1, 32, (out,), shared_bytes=49 * 1024)


@pytest.mark.parametrize(
    "line",
    [
        "dp4a.u32.u32 %r1, %r1, %r1, %r1;",
        "add.sat.s32 %r1, %r1, %r1;",
        "add.f16 %r1, %r1, %r1;",
        "mov.u32 %r1, %clock;",
        "bar.sync 1, 64;",
        "call.uni vprintf, (%r1);",
    ],
)
def test_unknown_ptx_is_an_error(line):
    with pytest.raises(ptx.UnsupportedPTX):
        Program(parse(f".entry k()\n{{\n.reg .b32 %r<2>;\n{line}\nret;\n}}"))
