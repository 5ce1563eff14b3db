/* Instructions that touch registers alone. */

static u64 reversed(u64 x, int bits) {
    u64 result = 0;
    for (int i = 0; i < bits; i++) result |= (x >> i & 1) << (bits - 1 - i);
    return result;
}

static u64 highest_bit(u64 x, const Instruction *in) {
    if (in->is_signed && (i64)x < 0) x = ~x;
    if (!x) return ~0ull;
    int place = 63 - __builtin_clzll(x);
    return in->mode ? in->bits - 1 - place : place;
}

static u64 extracted(u64 x, u64 start, u64 length, int is_signed) {
    if (!length) return 0;
    u64 moved = is_signed ? (u64)((i64)x >> (start > 63 ? 63 : start)) : start > 63 ? 0 : x >> start;
    u64 top = is_signed && length < 64 ? 1ull << (length - 1) : 0;
    return ((moved & low_bits(length)) ^ top) - top;
}

static u64 inserted(u64 field, u64 into, u64 start, u64 length) {
    if (start > 63) return into;
    u64 place = low_bits(length) << start;
    return (into & ~place) | (field << start & place);
}

static u64 permuted(u64 bytes, u64 selectors) {
    u64 result = 0;
    for (int i = 0; i < 4; i++, selectors >>= 4) {
        u64 byte = bytes >> (selectors & 7) * 8 & 255;
        result |= (selectors & 8 ? (byte >> 7) * 255 : byte) << 8 * i;
    }
    return result;
}

static u64 by_truth_table(u64 a, u64 b, u64 c, u64 table) {
    u64 result = 0;
    for (int row = 0; row < 8; row++)
        if (table >> row & 1) result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
    return result;
}

static u64 funnel(u64 pair, u32 count, int mode) {
    count = mode & 2 ? (count > 32 ? 32 : count) : count & 31;
    return mode & 1 ? pair << count >> 32 : pair >> count;
}

static u64 high_product(u64 a, u64 b, const Instruction *in) {
    if (in->is_signed) return (__int128)(i64)a * (i64)b >> in->bits;
    return (unsigned __int128)a * b >> in->bits;
}

#define A WIDE(a[l])
#define B WIDE(b[l])
#define ALL_LANES _Pragma("GCC ivdep") for (u64 l = 0; l < 32; l++)
#define SCALAR(value) EACH(l, lanes) d[l] = (value); break
/* For the common instructions: compute all 32 lanes in vector units and keep the active ones. */
#define VECTOR(value) \
    if (!(lanes & (lanes - 1))) { SCALAR(value); } \
    if (lanes == ~0u) { ALL_LANES d[l] = (value); break; } \
    ALL_LANES { \
        u64 keep = ((u64)lanes >> l & 1) - 1; \
        d[l] = (d[l] & keep) | ((u64)(value) & ~keep); \
    } \
    break

static inline void integer_step(Machine *m, Warp *w, const Instruction *in, u32 lanes) {
    Register *r = w->registers;
    u64 *d = r[in->r[0]], *a = r[in->r[1]], *b = r[in->r[2]], *c = r[in->r[3]], *e = r[in->r[4]];
    const u64 mode = in->mode;
    TYPE_OF(in);
    if (in->op == DIV || in->op == REM)
        EACH(l, lanes) if (!B) fail(m, DIVISION_BY_ZERO, w, in, l);
    switch (in->op) {
    case MOV: VECTOR(A);
    case ADD: VECTOR(a[l] + b[l]);
    case SUB: VECTOR(a[l] - b[l]);
    case MAD: VECTOR(A * B + c[l]);
    case MIN: VECTOR(LESS(A, B) ? A : B);
    case MAX: VECTOR(LESS(A, B) ? B : A);
    case AND: VECTOR(a[l] & b[l]);
    case OR: VECTOR(a[l] | b[l]);
    case XOR: VECTOR(a[l] ^ b[l]);
    case SELP: VECTOR(b[l] ^ ((a[l] ^ b[l]) & -(c[l] & 1)));
    case COMPARE: VECTOR(mode >> ((u64)(A == B) + 2 * (u64)LESS(B, A)) & 1);
    case SHL: VECTOR(a[l] << (b[l] & 63) & -(u64)!(b[l] & 0xFFFFFFC0));
    case SHR:
        if (sign) { VECTOR((i64)A >> ((b[l] | -(u64)((b[l] & 0xFFFFFFC0) != 0)) & 63)); }
        VECTOR((a[l] & mask) >> (b[l] & 63) & -(u64)!(b[l] & 0xFFFFFFC0));
    case MAD_HIGH: SCALAR(high_product(A, B, in) + c[l]);
    case DIV: SCALAR(!sign ? A / B : B == ~0ull ? -A : (u64)((i64)A / (i64)B));
    case REM: SCALAR(!sign ? A % B : B == ~0ull ? 0 : (u64)((i64)A % (i64)B));
    case ABS: SCALAR((i64)A < 0 ? -A : A);
    case FUNNEL: SCALAR(funnel(B << 32 | A, c[l], mode));
    case POPC: SCALAR(__builtin_popcountll(A));
    case CLZ: SCALAR(A ? __builtin_clzll(A) - 64 + in->bits : in->bits);
    case BFIND: SCALAR(highest_bit(A, in));
    case BREV: SCALAR(reversed(A, in->bits));
    case BFE: SCALAR(extracted(A, b[l] & 255, c[l] & 255, in->is_signed));
    case BFI: SCALAR(inserted(a[l], b[l], c[l] & 255, e[l] & 255));
    case PRMT: SCALAR(permuted(B << 32 | A, c[l]));
    case LOP3: SCALAR(by_truth_table(a[l], b[l], c[l], e[l]));
    case ACTIVEMASK: SCALAR(lanes);
    }
}

static double as_float(u64 raw, int bits) {
    union { u64 raw; float narrow; double wide; } value = {raw};
    return bits == 32 ? value.narrow : value.wide;
}

/* Rounding twice is harmless: a double has over twice the digits of a float. */
static u64 as_raw(double x, int bits) {
    union { u64 raw; float narrow; double wide; } value = {0};
    if (bits == 32) value.narrow = x; else value.wide = x;
    return value.raw;
}

static u64 saturated(double x, const Instruction *in) {
    int digits = in->bits - in->is_signed;
    if (isnan(x)) return in->offset == 64 || in->bits == 64 ? 1ull << (in->bits - 1) : 0;
    if (x >= ldexp(1, digits)) return low_bits(digits);
    if (x < 0) return !in->is_signed ? 0 : x < -ldexp(1, digits) ? ~low_bits(digits) : (u64)(i64)x;
    return x;
}

static u64 from_integer(u64 x, const Instruction *in) {
    if (in->offset == 32) return as_raw(in->is_signed ? (float)(i64)x : (float)x, 32);
    return as_raw(in->is_signed ? (double)(i64)x : (double)x, 64);
}

#define X as_float(a[l], bits)
#define Y as_float(b[l], bits)
#define Z as_float(c[l], bits)
#define FLOAT(value) SCALAR(as_raw(value, bits))

static void float_step(Warp *w, const Instruction *in, u32 lanes) {
    static const int roundings[] = {FE_TONEAREST, FE_TOWARDZERO, FE_DOWNWARD, FE_UPWARD};
    Register *r = w->registers;
    u64 *d = r[in->r[0]], *a = r[in->r[1]], *b = r[in->r[2]], *c = r[in->r[3]];
    const int bits = in->bits, rounding = in->op == F_COMPARE ? 0 : in->mode;
    TYPE_OF(in);
    if (rounding) fesetround(roundings[rounding]);
    switch (in->op) {
    case F_ADD: FLOAT(X + Y);
    case F_SUB: FLOAT(X - Y);
    case F_MUL: FLOAT(X * Y);
    case F_DIV: FLOAT(X / Y);
    case F_FMA: FLOAT(bits == 32 ? fmaf(X, Y, Z) : fma(X, Y, Z));
    case F_MIN: FLOAT(fmin(X, Y));
    case F_MAX: FLOAT(fmax(X, Y));
    case F_SQRT: FLOAT(sqrt(X));
    case F_RSQRT: FLOAT(1 / sqrt(X));
    case F_EX2: FLOAT(exp2(X));
    case F_LG2: FLOAT(log2(X));
    case F_SIN: FLOAT(sin(X));
    case F_COS: FLOAT(cos(X));
    case F_TANH: FLOAT(tanh(X));
    case F_COPYSIGN: FLOAT(copysign(Y, X));
    case F_SATURATE: FLOAT(fmin(fmax(X, 0), 1));
    case F_ROUND: FLOAT(nearbyint(X));
    case F_COMPARE: SCALAR(in->mode >> (X < Y ? 0 : X == Y ? 1 : X > Y ? 2 : 3) & 1);
    case F_RESIZE: SCALAR(as_raw(X, in->offset));
    case F_FROM_INTEGER: SCALAR(from_integer(A, in));
    case F_TO_INTEGER: SCALAR(saturated(as_float(a[l], in->offset), in));
    }
    if (rounding) fesetround(FE_TONEAREST);
}
