"""What each PTX opcode means, in the machine's operations. An unknown one raises KeyError."""

import re
from dataclasses import dataclass

_TYPE = re.compile(r"[bus](8|16|32|64)|f32|f64|pred")
_SPACES = {"global": 1, "const": 1, "shared": 2, "shared::cta": 2, "local": 3}
# Sets of outcomes: less 1, equal 2, greater 4, unordered 8.
_TESTS = {"lt": 1, "eq": 2, "le": 3, "gt": 4, "ne": 5, "ge": 6, "num": 7, "nan": 8}
_TESTS |= {f"{name}u": _TESTS[name] | 8 for name in ("lt", "eq", "le", "gt", "ne", "ge")}
_TESTS |= {"lo": 1, "ls": 3, "hi": 4, "hs": 6}
_ROUNDING = {"rn": 0, "rz": 1, "rm": 2, "rp": 3}
_ATOMICS = ("add", "min", "max", "and", "or", "xor", "exch", "cas", "inc", "dec")
# The machine has no caches and one order of memory, and computes exactly where it may approximate.
_NO_EFFECT = {
    *("volatile", "relaxed", "acquire", "release", "acq_rel", "sc", "weak", "cta", "gpu", "sys"),
    *("gl", "nc", "ca", "cg", "cs", "lu", "cv", "wb", "wt", "uni", "aligned", "sync"),
    *("approx", "full", "ftz"),
}
_PLAIN = {"add", "sub", "div", "rem", "min", "max", "abs", "and", "or", "xor", "shl", "shr"}
_PLAIN |= {"popc", "clz", "brev", "bfe", "bfi", "prmt", "lop3", "selp", "activemask"}
_FLOAT = {"add", "sub", "mul", "div", "fma", "min", "max", "sqrt", "rsqrt", "ex2", "lg2"}
_FLOAT |= {"sin", "cos", "tanh", "copysign"}
_SPARE = "%spare_0"


@dataclass
class Step:
    op: str
    operands: list
    bits: int = 64
    signed: bool = False
    mode: int = 0
    space: int = 0
    offset: int | str = 0
    literal: str | None = None
    """The float type in which to read a decimal literal."""


def translate(opcode, operands):
    name, *parts = opcode.split(".")
    kinds = [part for part in parts if _TYPE.fullmatch(part)]
    flags = [part for part in parts if part not in kinds and part not in _NO_EFFECT]
    kind = kinds[-1] if kinds else "b64"
    for position, operand in enumerate(operands):
        if operand.startswith("!"):
            yield Step("XOR", [f"%not_{position}", operand[1:], "1"])
    operands = [f"%not_{i}" if text[0] == "!" else text for i, text in enumerate(operands)]
    if name in ("ld", "ldu", "st", "atom", "red"):
        yield from _memory(name, flags, kind, operands)
    elif name in ("shfl", "vote", "match", "redux", "bar", "barrier"):
        yield _collective(name, flags, kind, operands)
    elif name == "cvt":
        yield from _convert(flags, *kinds, operands)
    elif name == "setp":
        yield from _compare(flags, kind, operands)
    elif name == "mov" and not flags:
        yield from _move(kind, *operands)
    elif kind[0] == "f" and name != "selp":
        yield from _float(name, flags, kind, operands)
    else:
        yield from _integer(".".join([name, *flags]), kind, operands)


def _typed(op, kind, operands, **fields):
    bits = 1 if kind == "pred" else int(kind[1:])
    literal = kind if kind[0] == "f" else None
    return Step(op, operands, bits, kind[0] == "s", literal=literal, **fields)


def _integer(name, kind, operands):
    match name.split("."):
        case [plain] if plain in _PLAIN:
            yield _typed(plain.upper(), kind, operands)
        case ["mul" | "mad", "lo" | "wide" | "hi" as part]:
            yield _typed("MAD_HIGH" if part == "hi" else "MAD", kind, [*operands, "0"][:4])
        case ["neg"]:
            yield Step("SUB", [operands[0], "0", operands[1]])
        case ["not"]:
            yield Step("XOR", [*operands, "-1"])
        case ["bfind"] | ["bfind", "shiftamt"]:
            yield _typed("BFIND", kind, operands, mode="shiftamt" in name)
        case ["shf", "l" | "r" as way, "wrap" | "clamp" as limit]:
            yield _typed("FUNNEL", kind, operands, mode=(way == "l") + 2 * (limit == "clamp"))
        case ["cvta", space] | ["cvta", "to", space]:
            window = {1: 0, 2: 1 << 32, 3: 2 << 32}[_SPACES[space]]
            yield Step("SUB" if ".to." in name else "ADD", [*operands, str(window)])
        case ["bra"]:
            yield Step("BRANCH", [], offset=operands[0])
        case ["ret" | "exit"]:
            yield Step("EXIT", [])
        case ["trap"]:
            yield Step("TRAP", [])
        case ["membar" | "fence" | "nanosleep"]:
            yield Step("NOTHING", [])
        case _:
            raise KeyError(name)


def _float(name, flags, kind, operands):
    sign = 1 << int(kind[1:]) - 1
    (rounding,) = [_ROUNDING[flag] for flag in flags if flag != "sat"] or [0]
    if name == "neg":
        yield Step("XOR", [*operands, str(sign)])
    elif name == "abs":
        yield Step("AND", [*operands, str(sign - 1)])
    elif name == "rcp":
        yield _typed("F_DIV", kind, [operands[0], "1.0", operands[1]], mode=rounding)
    elif name in _FLOAT or name == "mad":
        yield _typed("F_" + name.replace("mad", "fma").upper(), kind, operands, mode=rounding)
    else:
        raise KeyError(name)
    if "sat" in flags:
        yield _typed("F_SATURATE", kind, operands[:1] * 2)


def _move(kind, target, source):
    if "{" not in target + source:
        yield _typed("MOV", kind, [target, source])
        return
    pieces = (target if "{" in target else source).strip("{}").split(",")
    width = int(kind[1:]) // len(pieces)
    for index, piece in enumerate(pieces):
        if "{" in target:
            yield Step("SHR", [piece, source, str(index * width)])
        else:
            yield Step("BFI", [target, piece, target, str(index * width), str(width)])


def _convert(flags, to, kind, operands):
    (rounding,) = [flag for flag in flags if flag != "sat"] or ["rn"]
    mode = _ROUNDING[rounding.removesuffix("i")]
    target = operands[0]
    if "f" not in (to[0], kind[0]):
        if flags:
            raise KeyError(flags[0])
        yield _typed("MOV", kind, operands)
        if int(to[1:]) < 32:  # The register may be wider than the type.
            yield _typed("MOV", to, [target, target])
    elif kind[0] != "f":
        yield _typed("F_FROM_INTEGER", kind, operands, mode=mode, offset=int(to[1:]))
    elif to[0] != "f":
        yield _typed("F_ROUND", kind, [_SPARE, operands[1]], mode=mode)
        yield _typed("F_TO_INTEGER", to, [target, _SPARE], offset=int(kind[1:]))
    elif rounding.endswith("i"):
        yield _typed("F_ROUND", kind, operands, mode=mode)
    else:
        yield _typed("F_RESIZE", kind, operands, mode=mode, offset=int(to[1:]))
    if "sat" in flags and to[0] == "f":
        yield _typed("F_SATURATE", to, [target, target])


def _compare(flags, kind, operands):
    test, *combine = flags
    op = "F_COMPARE" if kind[0] == "f" else "COMPARE"
    targets = operands[0].split("|")
    if not combine and len(targets) == 1:
        yield _typed(op, kind, operands, mode=_TESTS[test])
        return
    yield _typed(op, kind, [_SPARE, *operands[1:3]], mode=_TESTS[test])
    for target in targets:
        join = {"and": "AND", "or": "OR", "xor": "XOR"}[(combine or ["or"])[0]]
        yield Step(join, [target, _SPARE, operands[3] if combine else "0"])
        yield Step("XOR", [_SPARE, _SPARE, "1"])


def _memory(name, flags, kind, operands):
    (address,) = (operand for operand in operands if operand[0] == "[")
    base, _, offset = address.strip("[]").partition("+")
    values = ",".join(operand.strip("{}") for operand in operands if operand != address).split(",")
    flags = [flag for flag in flags if flag not in ("v2", "v4")]
    if flags in (["param"], ["param::entry"], ["param::func"]):
        for index, value in enumerate(values):
            slot = f"{base}+{int(offset or 0) + index * int(kind[1:]) // 8}"
            yield _typed("MOV", kind, [slot, value] if name == "st" else [value, slot])
        return
    (space,) = [_SPACES[flag] for flag in flags if flag not in _ATOMICS] or [0]
    where = {"space": space, "offset": int(offset or "0", 0)}
    if name in ("atom", "red"):
        (action,) = (_ATOMICS.index(flag) for flag in flags if flag in _ATOMICS)
        values = ["_", *values] if name == "red" else values
        op = "ATOMIC_FLOAT_ADD" if kind[0] == "f" and action == 0 else "ATOMIC"
        yield _typed(op, kind, [base, *values], mode=action, **where)
    else:
        op = "STORE" if name == "st" else "LOAD"
        yield _typed(op, kind, [base, *values], mode=len(values), **where)


def _collective(name, flags, kind, operands):
    """A warp's operations take: result, result predicate, members, then their inputs."""
    results = [*operands[0].split("|"), "_"][:2]
    match [name.replace("barrier", "bar"), *flags]:
        case ["bar"] if operands == ["0"]:
            return Step("BARRIER", ["_", "0"])
        case ["bar", "red", "popc" | "and" | "or" as how] if operands[1:-1] == ["0"]:
            mode = ("popc", "and", "or").index(how)
            return Step("BARRIER", [operands[0], operands[-1]], mode=mode)
        case ["bar", "warp"]:
            return Step("WARP_BARRIER", ["_", "_", operands[0], "0"])
        case ["shfl", how]:
            op, mode = "SHUFFLE", ("idx", "up", "down", "bfly").index(how)
        case ["vote", *how]:  # "uni" was dropped with the hints of that name.
            op, mode = "VOTE", ([], ["ballot"], ["any"], ["all"]).index(how)
        case ["match", how]:
            op, mode = "MATCH", ("any", "all").index(how)
        case ["redux", how]:
            op, mode = "REDUCE", _ATOMICS.index(how)
        case _:
            raise KeyError(name)
    return _typed(op, kind, [*results, operands[-1], *operands[1:-1]], mode=mode)
