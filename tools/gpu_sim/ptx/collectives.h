/* Operations for which lanes wait for one another: shuffles, votes, matches and barriers. */

/* Make lanes runnable at an instruction, joining any that already stand there. */
static inline void resume(Warp *w, int at, u32 lanes) {
    if (!lanes) return;
    int i = w->group_count;
    while (i && w->groups[i - 1].at < at) i--;
    if (i && w->groups[i - 1].at == at) {
        w->groups[i - 1].lanes |= lanes;
        return;
    }
    for (int j = w->group_count++; j > i; j--) w->groups[j] = w->groups[j - 1];
    w->groups[i] = (Group){at, lanes};
}

static void resume_parked(Warp *w, u32 lanes) {
    while (lanes) {
        int at = w->parked_at[__builtin_ctz(lanes)];
        u32 together = 0;
        EACH(l, lanes) together |= (u32)(w->parked_at[l] == at) << l;
        resume(w, at + 1, together);
        lanes &= ~together;
    }
}

/* An operand of the instruction at which a lane waits. Lanes may meet from different ones. */
#define OPERAND(lane, i) w->registers[m->launch.code[w->parked_at[lane]].r[i]][lane]

static int shuffle_source(int mode, int lane, int distance, int control, int *in_range) {
    int segment = control >> 8 & 31, limit = (lane & segment) | (control & 31 & ~segment);
    int source = mode == 0 ? (lane & segment) | (distance & ~segment)
               : mode == 1 ? lane - distance : mode == 2 ? lane + distance : lane ^ distance;
    *in_range = mode == 1 ? source >= limit : source <= limit;
    return *in_range ? source : lane;
}

static void exchange(Machine *m, Warp *w, const Instruction *in, u32 lanes) {
    u64 values[32], reduced = 0;
    u32 ballot = 0, first = __builtin_ctz(lanes);
    EACH(l, lanes) {
        values[l] = OPERAND(l, 3) & low_bits(in->bits);
        ballot |= (values[l] & 1) << l;
        if (in->op == REDUCE) reduced = l == first ? values[l] : combined(in, reduced, values[l], 0);
    }
    EACH(l, lanes) {
        u64 result = reduced;
        int flag = 0;
        if (in->op == SHUFFLE) {
            int source = shuffle_source(in->mode, l, OPERAND(l, 4) & 31, OPERAND(l, 5), &flag);
            result = lanes >> source & 1 ? values[source] : JUNK;
        } else if (in->op == VOTE) {
            u32 answers[] = {!ballot || ballot == lanes, ballot, ballot != 0, ballot == lanes};
            result = answers[in->mode];
        } else if (in->op == MATCH) {
            EACH(other, lanes) result |= (u64)(values[other] == values[l]) << other;
            flag = result == lanes;
            if (in->mode && !flag) result = 0;
        }
        OPERAND(l, 0) = result;
        OPERAND(l, 1) = flag;
    }
}

/* Complete each warp operation for which all the living members have arrived. */
static void settle_warp(Machine *m, Warp *w) {
    for (u32 waiting = w->at_collective; waiting;) {
        int first = __builtin_ctz(waiting);
        const Instruction *in = m->launch.code + w->parked_at[first];
        u32 members = OPERAND(first, 2), arrived = 0;
        if (!(members >> first & 1)) fail(m, NOT_A_MEMBER, w, in, first);
        if (members & w->alive & ~w->at_collective) {
            waiting &= ~members;
            continue;
        }
        EACH(l, members & waiting) {
            const Instruction *own = m->launch.code + w->parked_at[l];
            if (own->op == in->op && own->mode == in->mode && (u32)OPERAND(l, 2) == members)
                arrived |= 1u << l;
        }
        waiting &= ~arrived;
        if (arrived != (members & w->alive)) continue;
        if (in->op != WARP_BARRIER) exchange(m, w, in, arrived);
        w->at_collective &= ~arrived;
        resume_parked(w, arrived);
    }
}

/* With no lane of a block able to run: open its barrier, or return 0 if all have finished. */
static int settle_block(Machine *m, Warp *warps, int count) {
    const Instruction *barrier = 0;
    u32 arrived = 0, votes = 0;
    for (Warp *w = warps; w < warps + count; w++) {
        EACH(l, w->at_collective) fail(m, DEADLOCK, w, m->launch.code + w->parked_at[l], l);
        EACH(l, w->at_barrier) {
            const Instruction *own = m->launch.code + w->parked_at[l];
            if (barrier && own != barrier) fail(m, DIFFERENT_BARRIERS, w, own, l);
            barrier = own;
            arrived++;
            votes += OPERAND(l, 1) & 1;
        }
    }
    if (!barrier) return 0;
    u32 answers[] = {votes, votes == arrived, votes != 0};
    for (Warp *w = warps; w < warps + count; w++) {
        EACH(l, w->at_barrier) OPERAND(l, 0) = answers[barrier->mode];
        resume(w, barrier - m->launch.code + 1, w->at_barrier);
        w->at_barrier = 0;
    }
    return 1;
}
