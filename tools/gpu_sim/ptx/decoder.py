"""PTX statements to the instruction table that `machine.c` runs. Anything unknown is an error."""

import re
import struct
from collections import Counter
from pathlib import Path

import numpy as np

from tools.gpu_sim.ptx.errors import UnsupportedPTX
from tools.gpu_sim.ptx.layout import in_convergent_order
from tools.gpu_sim.ptx.opcodes import translate

_HEADER = (Path(__file__).parent / "machine.h").read_text()


def c_enum(name):
    """The members of an enum in machine.h, which is the one place that numbers them."""
    members = re.findall(r"\w+", re.search(rf"enum {name} \{{(.*?)\}}", _HEADER, re.S)[1])
    return {member: number for number, member in enumerate(members)}


_OPS = c_enum("Op")
_HOISTED = {_OPS[name] for name in ("MOV", "ADD", "SUB", "MAD", "AND", "SHL", "SHR", "COMPARE")}
_WINDOWED = ("shared", "local")
_SPECIAL = (
    *(f"%{name}.{axis}" for name in ("tid", "ctaid", "ntid", "nctaid") for axis in "xyz"),
    "%laneid",
    "%lanemask_lt",
    "%dynamic_smem_size",
)
_INSTRUCTION = np.dtype(
    [(name, "i4") for name in ("op", "cost", "guard", "negated", "bits", "is_signed")]
    + [("mode", "i4"), ("space", "i4"), ("r", "i4", 6), ("offset", "i8")]
)


def window_address(slot):
    """Where a shared or local variable starts. Each lies alone, so that an overrun is caught."""
    return (slot << 24) + (1 << 23)


def global_address(slot):
    return ((slot + 2) << 40) + (1 << 39)


class Program:
    """A decoded kernel. Literals, parameters and addresses are registers, set before it starts."""

    def __init__(self, kernel):
        self.kernel = kernel
        self.registers = {name: number for number, name in enumerate(_SPECIAL)}
        self.constants = {}
        self.windows = [name for name, v in kernel.variables.items() if v.space in _WINDOWED]
        self.globals = [name for name in kernel.variables if name not in self.windows]
        self.statements = []
        self._rows = []
        self._labels = {}
        statements = in_convergent_order(kernel.statements)
        for statement, following in zip(statements, [*statements[1:], None], strict=True):
            self._add(statement, following)
        for row in self._rows:
            if row[0] == _OPS["BRANCH"]:
                row[-1] = self._labels[row[-1]]
        self.code = np.array([tuple(row) for row in self._rows], _INSTRUCTION)
        self.parameters = [self.registers.get(f"{name}+0") for name in kernel.parameters]
        self.prologue = self._hoist()

    def _hoist(self):
        """Take out what every block would compute alike, to run once. It is still counted.

        On a tiny graph most warps only read their parameters and leave.
        """
        writes = Counter(register for row in self.code for register in _written(row))
        varying = {*writes, *(self.registers[f"%ctaid.{axis}"] for axis in "xyz")}
        hoisted = []
        for index, row in enumerate(self.code):
            target, *sources = row["r"].tolist()
            is_plain = row["op"] in _HOISTED and row["guard"] < 0 and writes[target] == 1
            if is_plain and varying.isdisjoint(sources):
                varying.remove(target)
                hoisted.append(index)
        prologue = self.code[hoisted]
        self.code["op"][hoisted] = _OPS["NOTHING"]
        return prologue

    def _add(self, statement, following):
        if statement.opcode == "label":
            self._labels[statement.operands[0]] = len(self._rows)
            return
        if statement.opcode == "bra" and not statement.cost and following:
            falls_through = following.opcode == "label" and following.operands == statement.operands
            if falls_through:
                return
        try:
            steps = list(translate(statement.opcode, statement.operands))
            guard = self._register(statement.guard.lstrip("!")) if statement.guard else -1
            for index, step in enumerate(steps):
                operands = [self._register(name, step.literal) for name in step.operands]
                head = [_OPS[step.op], 0 if index else statement.cost, guard]
                head += [(statement.guard or "").startswith("!"), step.bits, step.signed]
                tail = [step.mode, step.space, (operands + [0] * 6)[:6], step.offset]
                self._rows.append(head + tail)
                self.statements.append(statement)
        except (KeyError, ValueError) as error:
            raise UnsupportedPTX(f"the runner does not know `{statement}` ({error!r})") from None

    def _register(self, name, literal=None):
        if name in self.registers:
            return self.registers[name]
        if name in self.windows:
            value = window_address(self.windows.index(name))
        elif name in self.globals:
            value = global_address(self.globals.index(name))
        elif name == "_" or "+" in name or re.fullmatch(r"%.*_\d+", name):
            return self.registers.setdefault(name, len(self.registers))
        else:
            value = _literal(name, literal)
        number = self.registers.setdefault(str(value), len(self.registers))
        self.constants[number] = value
        return number


def _written(row):
    op, registers = row["op"], row["r"].tolist()
    if op == _OPS["LOAD"]:
        return registers[1 : 1 + row["mode"]]
    if op in (_OPS["ATOMIC"], _OPS["ATOMIC_FLOAT_ADD"]):
        return registers[1:2]
    if _OPS["SHUFFLE"] <= op < _OPS["BARRIER"]:
        return registers[:2]
    return [] if op in (_OPS["STORE"], _OPS["NOTHING"]) or op > _OPS["BARRIER"] else registers[:1]


def _literal(text, kind):
    if text in ("WARP_SZ", "%warpsize"):
        return 32
    if text[:2].lower() in ("0f", "0d"):
        return int(text[2:], 16)
    if kind:
        return int.from_bytes(struct.pack("<f" if kind == "f32" else "<d", float(text)), "little")
    return int(text.removesuffix("U"), 0) % 2**64
