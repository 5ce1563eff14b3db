/* Loads, stores and atomics.
 *
 * Addresses are made up, so that each array lies alone in a wide gap and an overrun cannot land in
 * a neighbour. Bits 40 and up name a global array. Below 2^40, bits 32 and 33 mark a generic
 * pointer as shared or local, and bits 24 to 31 name the variable.
 */

/* The operations of atomics and of warp reductions, numbered as in opcodes.py. */
static u64 combined(const Instruction *in, u64 old, u64 value, u64 replacement) {
    TYPE_OF(in);
    old = WIDE(old), value = WIDE(value);
    switch (in->mode) {
    case 0: return old + value;
    case 1: return LESS(old, value) ? old : value;
    case 2: return LESS(old, value) ? value : old;
    case 3: return old & value;
    case 4: return old | value;
    case 5: return old ^ value;
    case 6: return value;
    case 7: return old == value ? replacement : old;
    case 8: return old >= value ? 0 : old + 1;
    default: return old == 0 || old > value ? value : old - 1;
    }
}

static inline u64 read_bytes(const char *place, int width) {
    return width == 4 ? *(u32 *)place : width == 8 ? *(u64 *)place
         : width == 2 ? *(uint16_t *)place : *(uint8_t *)place;
}

static inline void write_bytes(char *place, int width, u64 value) {
    if (width == 4) *(u32 *)place = value;
    else if (width == 8) *(u64 *)place = value;
    else if (width == 2) *(uint16_t *)place = value;
    else *place = value;
}

/* Check the lanes' addresses, put their host addresses in `places`, and count the traffic. */
static inline void locate(Machine *m, Warp *w, const Instruction *in, u32 lanes, char **places) {
    Launch *launch = &m->launch;
    const u64 size = in->bits / 8 * (in->op <= STORE ? in->mode : 1), *base = w->registers[in->r[0]];
    u64 sectors[32], seen = 0, global_lanes = 0;
    int sector_count = 0;
    EACH(l, lanes) {
        u64 address = base[l] + in->offset;
        u64 space = in->space ? (u64)in->space : address >> 40 ? GLOBAL : GLOBAL + (address >> 32);
        if (space != GLOBAL) address = (u32)address;
        u64 slot = space == GLOBAL ? (address >> 40) - 2 : address >> 24;
        const Region *region = (space == GLOBAL ? launch->globals : launch->windows) + slot;
        enum Fault fault = NONE;
        if (slot >= (space == GLOBAL ? launch->global_count : launch->window_count)
            || region->space != space || address < region->start
            || address - region->start + size > region->size) fault = OUT_OF_BOUNDS;
        else if (address & (size - 1)) fault = MISALIGNED;
        else if (in->op != LOAD && !region->writable) fault = READ_ONLY;
        if (fault) {
            launch->fault_address = address;
            fail(m, fault, w, in, l);
        }
        u64 host = region->host + address - region->start;
        if (space == SHARED) {
            places[l] = w->shared + host;
            continue;
        }
        /* Hardware interleaves the lanes' local memory word by word. */
        u64 sector = space == GLOBAL ? address >> 5 : host / 4 * 4 + l / 8;
        places[l] = space == GLOBAL ? (char *)host : w->local + l * launch->local_bytes + host;
        global_lanes += space == GLOBAL;
        int match = seen >> (sector & 63) & 1 ? sector_count : 0;
        while (match && sectors[match - 1] != sector) match--;
        if (!match) sectors[sector_count++] = sector;
        seen |= 1ull << (sector & 63);
    }
    launch->sectors += sector_count;
    if (in->op == STORE) launch->global_stores += global_lanes;
    if (in->op >= ATOMIC) launch->global_atomics += global_lanes;
}

static void memory_step(Machine *m, Warp *w, const Instruction *in, u32 lanes) {
    Register *r = w->registers;
    const int width = in->bits / 8;
    char *places[32];
    TYPE_OF(in);
    locate(m, w, in, lanes, places);
    if (in->op == LOAD) {
        for (int i = 0; i < in->mode; i++) {
            u64 *d = r[in->r[1 + i]];
            EACH(l, lanes) d[l] = WIDE(read_bytes(places[l] + i * width, width));
        }
        return;
    }
    /* Hardware does not say in which order lanes write to one address. */
    const u64 order = m->launch.order;
    const u32 flip = order == FORWARD ? 0 : order == REVERSE ? 31 : random_below(m, 32);
    for (u32 turn = 0; turn < 32; turn++) {
        u32 l = turn ^ flip;
        if (!(lanes >> l & 1)) continue;
        if (in->op == STORE) {
            for (int i = 0; i < in->mode; i++)
                write_bytes(places[l] + i * width, width, r[in->r[1 + i]][l]);
            continue;
        }
        u64 old = read_bytes(places[l], width), value = r[in->r[2]][l];
        u64 result = in->op == ATOMIC ? combined(in, old, value, r[in->r[3]][l])
                   : as_raw(as_float(old, in->bits) + as_float(value, in->bits), in->bits);
        write_bytes(places[l], width, result);
        r[in->r[1]][l] = old;
    }
}
