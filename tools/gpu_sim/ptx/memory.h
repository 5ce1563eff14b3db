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

static inline u64 read_bytes(u64 place, int width) {
    return width == 4 ? *(u32 *)place : width == 8 ? *(u64 *)place
         : width == 2 ? *(uint16_t *)place : *(uint8_t *)place;
}

static inline void write_bytes(u64 place, int width, u64 value) {
    if (width == 4) *(u32 *)place = value;
    else if (width == 8) *(u64 *)place = value;
    else if (width == 2) *(uint16_t *)place = value;
    else *(uint8_t *)place = value;
}

/* The region that holds a lane's access. */
static const Region *region_of(Machine *m, Warp *w, const Instruction *in, int lane, u64 size) {
    Launch *launch = &m->launch;
    u64 address = w->registers[in->r[0]][lane] + in->offset;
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
        fail(m, fault, w, in, lane);
    }
    return region;
}

static inline int distinct_sectors(const u64 *places, u64 to_address, u32 lanes) {
    u32 sectors[32], latest[256] = {0};
    int count = 0;
    EACH(l, lanes) {
        u32 sector = (places[l] + to_address) >> 5;
        int known = 0;
        if (latest[sector & 255] == sector + 1) continue;
        if (latest[sector & 255])
            for (int i = 0; i < count; i++) known |= sectors[i] == sector;
        if (!known) sectors[count++] = sector;
        latest[sector & 255] = sector + 1;
    }
    return count;
}

/* Check the lanes' addresses, put their host addresses in `places`, and count the traffic. */
static inline void locate(Machine *m, Warp *w, const Instruction *in, u32 lanes, u64 *places) {
    Launch *launch = &m->launch;
    const u64 size = in->bits / 8 * (in->op <= STORE ? in->mode : 1);
    const u64 *restrict base = w->registers[in->r[0]];
    /* Nearly always all lanes share the region of the first, and one turn serves. */
    while (lanes) {
        const int first = __builtin_ctz(lanes);
        const Region *region = region_of(m, w, in, first, size);
        const u64 space = region->space, last = region->size - size;
        const u64 width = in->space > GLOBAL ? ~0u : ~0ull;
        const u64 start = region->start + (in->space ? 0 : (space - GLOBAL) << 32) - in->offset;
        const char *window = space == SHARED ? w->shared : space == LOCAL ? w->local : 0;
        const u64 host = region->host + (u64)window;
        const u64 skew = region->start;
        u64 inside = 0, found[32];
        for (u64 l = 0; l < 32; l++) {
            u64 distance = (base[l] - start) & width;
            inside |= (u64)((distance <= last) & !((distance + skew) & (size - 1))) << l;
            found[l] = host + distance;
        }
        const u32 these = inside & lanes;
        lanes &= ~these;
        for (u64 l = 0; l < 32; l++) places[l] = (u64)these >> l & 1 ? found[l] : places[l];
        if (space == GLOBAL) {
            launch->sectors += distinct_sectors(places, region->start - host, these);
            if (in->op == STORE) launch->global_stores += __builtin_popcount(these);
            if (in->op >= ATOMIC) launch->global_atomics += __builtin_popcount(these);
        } else if (space == LOCAL) {
            /* Hardware interleaves the lanes' local memory word by word. */
            EACH(l, these) {
                found[l] = ((places[l] - (u64)w->local) / 4 * 32 + l) * 4;
                places[l] += l * launch->local_bytes;
            }
            launch->sectors += distinct_sectors(found, 0, these);
        }
    }
}

static void memory_step(Machine *m, Warp *w, const Instruction *in, u32 lanes) {
    Register *r = w->registers;
    const int width = in->bits / 8;
    u64 places[32] = {0};
    TYPE_OF(in);
    locate(m, w, in, lanes, places);
    if (in->op == LOAD) {
        for (int i = 0; i < in->mode; i++) {
            u64 *d = r[in->r[1 + i]];
            if (width == 4 && !sign) EACH(l, lanes) d[l] = *(u32 *)(places[l] + 4 * i);
            else EACH(l, lanes) d[l] = WIDE(read_bytes(places[l] + i * width, width));
        }
        return;
    }
    /* Hardware does not say in which order lanes write to one address. */
    const u64 order = m->launch.order;
    const u32 flip = order == FORWARD ? 0 : order == REVERSE ? 31 : random_below(m, 32);
    u32 turns = lanes;
    if (flip) {
        turns = 0;
        EACH(l, lanes) turns |= 1u << (l ^ flip);
    }
    EACH(turn, turns) {
        u32 l = turn ^ flip;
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
