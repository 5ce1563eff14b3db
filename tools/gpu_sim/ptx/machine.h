/* The types of the PTX interpreter. decoder.py and runner.py read the enums from this file. */
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <string.h>

typedef uint32_t u32;
typedef uint64_t u64;
typedef int64_t i64;

enum Op {
    MOV, ADD, SUB, MAD, MAD_HIGH, DIV, REM, MIN, MAX, ABS, AND, OR, XOR, SHL, SHR, FUNNEL, POPC,
    CLZ, BFIND, BREV, BFE, BFI, PRMT, LOP3, SELP, COMPARE, ACTIVEMASK, NOTHING,
    F_ADD, F_SUB, F_MUL, F_DIV, F_FMA, F_MIN, F_MAX, F_SQRT, F_RSQRT, F_EX2, F_LG2, F_SIN, F_COS,
    F_TANH, F_COPYSIGN, F_SATURATE, F_COMPARE, F_ROUND, F_RESIZE, F_FROM_INTEGER, F_TO_INTEGER,
    LOAD, STORE, ATOMIC, ATOMIC_FLOAT_ADD,
    SHUFFLE, VOTE, MATCH, REDUCE, WARP_BARRIER,
    BARRIER, BRANCH, EXIT, TRAP
};
enum Order { FORWARD, REVERSE, SHUFFLED, DIVERGED };
enum Fault {
    NONE, OUT_OF_BOUNDS, MISALIGNED, READ_ONLY, DIVISION_BY_ZERO, TRAPPED, NOT_A_MEMBER,
    DIFFERENT_BARRIERS, DEADLOCK, ENDLESS
};
enum Space { GENERIC, GLOBAL, SHARED, LOCAL };

/* A register holds 64 bits a lane. Those above its type are junk, which a reader drops. */
typedef u64 Register[32];

typedef struct {
    int32_t op, cost, guard, negated, bits, is_signed, mode, space, r[6];
    i64 offset;
} Instruction;

/* An argument array, or a variable. For shared and local ones `host` is an offset. */
typedef struct { u64 start, size, host, writable, space; } Region;

/* Every field is 8 bytes; runner.py mirrors them in order. */
typedef struct {
    const Instruction *code, *prologue;
    const u64 *constants; /* Pairs of register and value. */
    const Region *globals, *windows;
    const u64 *block_order;
    char *scratch;
    u64 prologue_length, register_count, constant_count, global_count, window_count;
    u64 shared_bytes, local_bytes;
    u64 grid_x, grid_y, grid_z, block_x, block_y, block_z, resident, order, random, lap_limit;
    u64 warp_instructions, active_lanes, sectors, global_atomics, longest_warp, global_stores;
    u64 fault, fault_at, fault_block, fault_thread, fault_address;
} Launch;

typedef struct { int at; u32 lanes; } Group;

typedef struct {
    Register *registers;
    char *shared, *local;
    Group groups[32]; /* The lanes that can run, latest in the code first. */
    int group_count, parked_at[32];
    u32 alive, at_collective, at_barrier;
    u64 steps, laps, block, index;
} Warp;

typedef struct { Launch launch; jmp_buf escape; } Machine;

#define JUNK 0xA5A5A5A5A5A5A5A5ull
#define EACH(lane, lanes) \
    for (u32 left_ = (lanes), lane; left_ && (lane = __builtin_ctz(left_), 1); left_ &= left_ - 1)

static _Noreturn void fail(Machine *m, enum Fault why, Warp *w, const Instruction *in, int lane) {
    m->launch.fault = why;
    m->launch.fault_at = in - m->launch.code;
    m->launch.fault_block = w->block;
    m->launch.fault_thread = w->index * 32 + lane;
    longjmp(m->escape, 1);
}

static inline u32 random_below(Machine *m, u32 bound) {
    m->launch.random = m->launch.random * 6364136223846793005ull + 1442695040888963407ull;
    return (m->launch.random >> 32) * bound >> 32;
}

static inline u64 low_bits(u64 count) { return count >= 64 ? ~0ull : (1ull << count) - 1; }

/* Widen a value of the instruction's type to 64 bits, and compare two widened values. */
#define TYPE_OF(in) \
    const u64 mask = low_bits((in)->bits), sign = (u64)(in)->is_signed << ((in)->bits - 1), \
              bias = (u64)!(in)->is_signed << 63
#define WIDE(x) ((((x) & mask) ^ sign) - sign)
#define LESS(x, y) ((i64)((x) ^ bias) < (i64)((y) ^ bias))
