/* An interpreter of PTX that runs a warp at a time: the scheduler.
 *
 * Decoding an instruction is shared by 32 lanes, so this is about as fast as translating each
 * kernel to C would be, and it is compiled only once.
 */
#include "machine.h"
#include "arithmetic.h"
#include "memory.h"
#include "collectives.h"

enum { TID = 0, CTAID = 3, NTID = 6, NCTAID = 9, LANEID = 12, LANEMASK_LT = 13 };
enum { MOST_WARPS = 32, MOST_RESIDENT = 4 };

static inline u32 lanes_where(const u64 *predicate) {
    u64 lanes = 0;
    for (u64 l = 0; l < 32; l++) lanes |= (predicate[l] & 1) << l;
    return lanes;
}

static inline Group next_group(Machine *m, Warp *w) {
    if (m->launch.order != DIVERGED) return w->groups[--w->group_count];
    int i = random_below(m, w->group_count);
    Group group = w->groups[i];
    memmove(w->groups + i, w->groups + i + 1, (--w->group_count - i) * sizeof(Group));
    return group;
}

static inline u32 random_lane(Machine *m, u32 lanes) {
    int from = random_below(m, 32);
    u32 later = lanes >> from << from, pool = later ? later : lanes;
    return pool & -pool;
}

/* Run some lanes until they part, meet others or wait. Returns 0 to give another warp a turn. */
static int run_group(Machine *m, Warp *w) {
    Launch *launch = &m->launch;
    const Group group = next_group(m, w);
    u32 lanes = group.lanes, lane_count = __builtin_popcount(lanes);
    const int apart = launch->order == DIVERGED, preemptive = launch->order >= SHUFFLED;
    const int meeting = w->group_count && !apart ? w->groups[w->group_count - 1].at : INT32_MAX;
    int at = group.at;
    while (at < meeting) {
        const Instruction *in = launch->code + at++;
        /* Just before a write is where another warp's turn can do harm. */
        if (preemptive && in->op >= STORE && in->op <= ATOMIC_FLOAT_ADD && !random_below(m, 2)) {
            resume(w, at - 1, lanes);
            return 0;
        }
        /* Only memory can tell whether lanes run together, so they need not part before it. */
        if (apart && lane_count > 1 && in->op >= LOAD && in->op <= ATOMIC_FLOAT_ADD) {
            u32 one = random_lane(m, lanes);
            resume(w, at - 1, lanes & ~one);
            lanes = one, lane_count = 1;
        }
        u32 on = lanes;
        if (in->guard >= 0) on &= lanes_where(w->registers[in->guard]) ^ -(u32)in->negated;
        w->steps += in->cost;
        launch->active_lanes += in->cost * lane_count;
        if (!on || in->op == NOTHING) continue;
        if (in->op < NOTHING) integer_step(m, w, in, on);
        else if (in->op < LOAD) float_step(w, in, on);
        else if (in->op < SHUFFLE) memory_step(m, w, in, on);
        else if (in->op == BRANCH) {
            int back = in->offset < at, yield = back && preemptive && !random_below(m, 8);
            if (back && ++w->laps > launch->lap_limit) fail(m, ENDLESS, w, in, __builtin_ctz(on));
            if (on == lanes && !yield) {
                at = in->offset;
                continue;
            }
            resume(w, in->offset, on);
            resume(w, at, lanes & ~on);
            return !yield;
        } else {
            if (in->op == TRAP) fail(m, TRAPPED, w, in, __builtin_ctz(on));
            if (in->op == EXIT) w->alive &= ~on;
            else EACH(l, on) w->parked_at[l] = at - 1;
            if (in->op == BARRIER) w->at_barrier |= on;
            if (in->op < BARRIER) w->at_collective |= on;
            resume(w, at, lanes & ~on);
            settle_warp(m, w);
            return 1;
        }
    }
    resume(w, at, lanes);
    return 1;
}

static void fill(Register r, u64 value) {
    for (int l = 0; l < 32; l++) r[l] = value;
}

static void set_up(Launch *launch, Warp *w) {
    const u64 sizes[] = {launch->block_x, launch->block_y, launch->block_z,
                         launch->grid_x, launch->grid_y, launch->grid_z};
    Register *r = w->registers;
    memset(r, (char)JUNK, launch->register_count * sizeof(Register));
    for (u64 i = 0; i < launch->constant_count; i++)
        fill(r[launch->constants[2 * i]], launch->constants[2 * i + 1]);
    for (int i = 0; i < 6; i++) fill(r[NTID + i], sizes[i]);
    for (u32 l = 0; l < 32; l++) {
        u32 thread = w->index * 32 + l;
        for (int axis = 0; axis < 3; thread /= (u32)sizes[axis++])
            r[TID + axis][l] = thread % (u32)sizes[axis];
        r[LANEID][l] = l;
        r[LANEMASK_LT][l] = low_bits(l);
    }
}

static void start_block(Launch *launch, Warp *warps, int count, u64 block) {
    const u64 threads = launch->block_x * launch->block_y * launch->block_z;
    const u64 row = block / launch->grid_x;
    const u64 place[] = {block % launch->grid_x, row % launch->grid_y, row / launch->grid_y};
    memset(warps->shared, (char)JUNK, launch->shared_bytes);
    for (Warp *w = warps; w < warps + count; w++) {
        memset(w->local, (char)JUNK, 32 * launch->local_bytes);
        for (int axis = 0; axis < 3; axis++) fill(w->registers[CTAID + axis], place[axis]);
        w->block = block;
        w->steps = w->laps = 0;
        w->alive = low_bits(threads - 32 * w->index);
        resume(w, 0, w->alive);
    }
}

/* Give each warp of a block one turn. Returns 0 once the block has finished. */
static int advance_block(Machine *m, Warp *warps, int count) {
    Launch *launch = &m->launch;
    int first = launch->order >= SHUFFLED ? random_below(m, count) : 0, runnable = 0;
    for (int turn = 0; turn < count; turn++) {
        Warp *w = warps + (launch->order == REVERSE ? count - 1 - turn : (first + turn) % count);
        while (w->group_count && run_group(m, w)) {}
        runnable |= w->group_count;
    }
    if (runnable || settle_block(m, warps, count)) return 1;
    for (Warp *w = warps; w < warps + count; w++) {
        launch->warp_instructions += w->steps;
        if (w->steps > launch->longest_warp) launch->longest_warp = w->steps;
    }
    return 0;
}

static void run_grid(Machine *m) {
    Launch *launch = &m->launch;
    const int count = (launch->block_x * launch->block_y * launch->block_z + 31) / 32;
    const u64 blocks = launch->grid_x * launch->grid_y * launch->grid_z;
    Warp warps[MOST_RESIDENT][MOST_WARPS];
    int busy[MOST_RESIDENT] = {0};
    char *unused = launch->scratch;
    for (u64 slot = 0; slot < launch->resident; slot++) {
        char *shared = unused;
        unused += launch->shared_bytes;
        for (int i = 0; i < count; i++) {
            Warp *w = &warps[slot][i];
            *w = (Warp){.registers = (Register *)unused, .shared = shared, .index = i};
            w->local = unused + launch->register_count * sizeof(Register);
            unused = w->local + 32 * launch->local_bytes;
            set_up(launch, w);
            for (u64 k = 0; k < launch->prologue_length; k++)
                integer_step(m, w, launch->prologue + k, ~0u);
        }
    }
    for (u64 started = 0, finished = 0; finished < blocks;) {
        int slot = random_below(m, launch->resident);
        if (!busy[slot] && started < blocks) {
            u64 block = launch->block_order ? launch->block_order[started]
                      : launch->order == REVERSE ? blocks - 1 - started : started;
            start_block(launch, warps[slot], count, block);
            started++;
            busy[slot] = 1;
        }
        if (busy[slot] && !(busy[slot] = advance_block(m, warps[slot], count))) finished++;
    }
}

/* Out of line, so that the machine is no local variable of the function that calls setjmp. */
static __attribute__((noinline)) void run_until_fault(Machine *m) {
    if (!setjmp(m->escape)) run_grid(m);
}

void run(Launch *launch) {
    Machine machine = {.launch = *launch};
    run_until_fault(&machine);
    *launch = machine.launch;
}
