"""PTX text to one flat list of statements, with scopes resolved and calls inlined."""

import itertools
import math
import re
from dataclasses import dataclass, field

from tools.gpu_sim.ptx.errors import UnsupportedPTX

_NAME = r"[%$A-Za-z_][\w$]*"
_FUNCTION = re.compile(
    rf"\.(entry|func)\s*(?:\(([^)]*)\))?\s*({_NAME})\s*\(([^)]*)\)([^;{{]*)(?:;|\{{(.*?)^\}})",
    re.S | re.M,
)
_PIECE = re.compile(rf"\s*(\{{|\}}|{_NAME}\s*:(?!:)|[^;]+;)")
_VARIABLE = re.compile(
    rf"(\.extern\s+)?\.(shared|local|global|const)\s+(?:\.align\s+\d+\s+)?\.[busf](\d+)\s+({_NAME})"
    r"(?:\[(\d*)\])?\s*(?:=\s*\{?([^;}]*)\}?)?\s*;"
)
_OPERAND = re.compile(r"\{[^}]*\}|\([^)]*\)|[^,\s][^,]*")


@dataclass
class Statement:
    opcode: str
    """Such as "ld.global.u32", or "label" with the name as its operand."""
    operands: list
    guard: str | None = None
    cost: int = 1
    """0 for what the runner adds, which the counters leave out."""

    def __str__(self):
        return f"{self.opcode} {', '.join(self.operands)}"


@dataclass
class Variable:
    space: str
    size: int | None
    """In bytes; None for dynamic shared memory."""
    initial: bytes = b""


@dataclass
class Kernel:
    parameters: list
    most_threads: int
    variables: dict = field(default_factory=dict)
    statements: list = field(default_factory=list)


def parse(ptx):
    text = re.sub(r"//.*|^\s*\.(loc|file)\s.*", "", ptx, flags=re.M)
    # The last match of a name is its definition; a declaration may come before.
    functions = {match[3]: match for match in _FUNCTION.finditer(text)}
    (entry,) = (match for match in functions.values() if match[1] == "entry")
    bound = re.search(r"\.maxntid([\d,\s]+)", entry[5])
    most_threads = math.prod(map(int, bound[1].split(","))) if bound else 1024
    kernel = Kernel(_parameter_names(entry[4]), most_threads)
    for extern, space, bits, name, count, values in _VARIABLE.findall(text):
        width = int(bits) // 8
        numbers = [int(value, 0) % 256**width for value in values.split(",") if value.strip()]
        initial = b"".join(number.to_bytes(width, "little") for number in numbers)
        size = None if extern else width * int(count or 1)
        kernel.variables[name] = Variable(space, size, initial)
    kernel.statements = [*_flatten(entry[6], {}, functions, itertools.count(), None)]
    kernel.statements.append(Statement("exit", [], cost=0))
    return kernel


def _parameter_names(declarations):
    return re.findall(rf"({_NAME})(?:\[\d+\])?\s*(?:,|$)", (declarations or "").strip())


def _flatten(body, arguments, functions, serial, way_out):
    """Each declared name gets a new one, so that scopes and inlined calls cannot collide."""
    labels = re.findall(rf"^\s*({_NAME})\s*:(?!:)", body, re.M)
    scopes = [arguments | {label: f"{label}_{next(serial)}" for label in labels}]

    def rename(text):
        return re.sub(rf"(?<![\w.]){_NAME}", lambda name: scopes[-1].get(name[0], name[0]), text)

    for piece in _PIECE.findall(body):
        if piece == "{":
            scopes.append(dict(scopes[-1]))
        elif piece == "}":
            scopes.pop()
        elif piece.endswith(":"):
            yield Statement("label", [rename(piece[:-1].strip())], cost=0)
        elif piece.startswith((".reg", ".param")):
            names = re.sub(r"\.align\s+\d+|\.\w+", "", piece)
            for name, count in re.findall(rf"({_NAME})(?:<(\d+)>)?", names):
                for one in [f"{name}{i}" for i in range(int(count))] if count else [name]:
                    scopes[-1][one] = f"%{one.lstrip('%')}_{next(serial)}"
        elif not piece.startswith((".pragma", ".local", ".shared")):
            guard, opcode, rest = re.match(r"(?:@(\S+)\s+)?([\w.:]+)(.*);", piece, re.S).groups()
            operands = [re.sub(r"\s", "", rename(part)) for part in _OPERAND.findall(rest)]
            statement = Statement(opcode, operands, guard and rename(guard))
            if opcode.startswith("call") and not guard:
                yield from _inline(statement, functions, serial)
            elif opcode == "ret" and way_out:
                yield Statement("bra", [way_out], statement.guard)
            else:
                yield statement


def _inline(call, functions, serial):
    name = next(operand for operand in call.operands if not operand.startswith("("))
    callee = functions.get(name)
    if callee is None or callee[6] is None:
        raise UnsupportedPTX(f"a call to {name}, which is external or recursive")
    formal = _parameter_names(callee[2]) + _parameter_names(callee[4])
    actual = re.findall(_NAME, ",".join(part for part in call.operands if part != name))
    others = {other: match for other, match in functions.items() if other != name}
    way_out = f"$return_{next(serial)}"
    yield from _flatten(callee[6], dict(zip(formal, actual, strict=True)), others, serial, way_out)
    yield Statement("label", [way_out], cost=0)
