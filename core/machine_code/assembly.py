"""Write LLVM's assembly language. A `Vector` holds one number for each of `LANES` draws.

Only numbers and names that are made here ever reach the text.
"""

import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

LANES = 8
FLOATS, WHOLES, FLAGS = (f"<{LANES} x {each}>" for each in ("double", "i64", "i1"))
INTRINSICS = {"fma": 3, "fabs": 1, "sqrt": 1, "floor": 1, "ceil": 1}

Index = str | int
"""A register that holds a whole number, or the number."""


class Assembly:
    """The body of one function, an instruction at a time."""

    def __init__(self, pointers: Sequence[str], counts: Sequence[str]) -> None:
        """It takes some arrays, which do not overlap, and then some whole numbers."""
        self.pointers, self.counts = pointers, counts
        self._lines, self._block, self._numbers = ["entry:"], "entry", count()
        self._tables: list[Sequence[int]] = []

    def text(self) -> str:
        parameters = [
            *(f"ptr noalias %{name}" for name in self.pointers),
            *(f"i64 %{name}" for name in self.counts),
        ]
        declarations = (
            f"declare {FLOATS} @llvm.{name}.v{LANES}f64({', '.join([FLOATS] * arity)})"
            for name, arity in INTRINSICS.items()
        )
        reductions = (
            f"declare double @llvm.vector.reduce.{name}.v{LANES}f64({first}{FLOATS})"
            for name, first in (("fadd", "double, "), ("fmin", ""), ("fmax", ""))
        )
        tables = (
            f"@table{at} = private constant [{len(each)} x i64] [{', '.join(f'i64 {int(n)}' for n in each)}]"
            for at, each in enumerate(self._tables)
        )
        return "\n".join(
            [
                *declarations,
                *reductions,
                *tables,
                f"define void @run({', '.join(parameters)}) nounwind {{",
                *self._lines,
                "ret void",
                "}",
            ]
        )

    def do(self, instruction: str) -> None:
        self._lines.append(instruction)

    def let(self, instruction: str) -> str:
        """The register that holds its result."""
        name = f"%v{next(self._numbers)}"
        self._lines.append(f"{name} = {instruction}")
        return name

    def vector(self, instruction: str) -> "Vector":
        return Vector(self, self.let(instruction))

    def mask(self, instruction: str) -> "Mask":
        return Mask(self, self.let(instruction))

    def constant(self, number: float) -> "Vector":
        return Vector(self, f"splat (double 0x{struct.pack('>d', number).hex()})")

    def at(self, pointer: str, offset: Index) -> str:
        """So many numbers further on."""
        return (
            self.let(f"getelementptr inbounds i64, ptr {pointer}, i64 {offset}")
            if offset
            else pointer
        )

    def vector_at(self, address: str) -> "Vector":
        return self.vector(f"load {FLOATS}, ptr {address}, align 8")

    def number_at(self, address: str) -> "Vector":
        return self.in_every_lane(self.let(f"load double, ptr {address}"))

    def in_every_lane(self, number: str) -> "Vector":
        first = self.let(f"insertelement {FLOATS} poison, double {number}, i32 0")
        return self.vector(
            f"shufflevector {FLOATS} {first}, {FLOATS} poison, <{LANES} x i32> zeroinitializer"
        )

    def store(self, address: str, value: "Vector") -> None:
        self.do(f"store {FLOATS} {value.name}, ptr {address}, align 8")

    def store_first(self, address: str, value: "Vector") -> None:
        self.do(
            f"store double {self.let(f'extractelement {FLOATS} {value.name}, i32 0')}, ptr {address}"
        )

    def pointer_at(self, pointer: str, offset: Index) -> str:
        return self.let(f"load ptr, ptr {self.at(pointer, offset)}")

    def as_numbers(self, whole: Index) -> "Vector":
        return self.in_every_lane(self.let(f"sitofp i64 {whole} to double"))

    def whole_at(self, pointer: str, offset: Index) -> str:
        return self.let(f"load i64, ptr {self.at(pointer, offset)}")

    def looked_up(self, table: Sequence[int], position: Index) -> Index:
        if list(table) == list(range(len(table))):
            return position
        self._tables.append(table)
        return self.whole_at(f"@table{len(self._tables) - 1}", position)

    def least(self, one: Index, other: Index) -> str:
        return self.let(
            f"select i1 {self.let(f'icmp slt i64 {one}, {other}')}, i64 {one}, i64 {other}"
        )

    def dot(self, pairs: Sequence[tuple[Index, Index]]) -> Index:
        """The sum of some products."""
        total: Index = 0
        for one, other in pairs:
            term = one if other == 1 else self.let(f"mul nsw i64 {one}, {other}")
            total = self.let(f"add nsw i64 {total}, {term}") if total else term
        return total

    @contextmanager
    def loop(self, first: Index, stop: Index, sums: list["Vector"] | None = None) -> Iterator[str]:
        """It runs at least once. `sums` hold what the body last left in that list."""
        before, label = self._block, f"loop{next(self._numbers)}"
        self._enter(label)
        counter, place, firsts = f"%{label}.at", len(self._lines), list(sums or ())
        if sums:
            sums[:] = [Vector(self, f"%{label}.sum{at}") for at in range(len(sums))]
        yield counter
        following, last = self.let(f"add nsw i64 {counter}, 1"), self._block
        self._lines[place:place] = [
            f"{counter} = phi i64 [{first}, %{before}], [{following}, %{last}]",
            *(
                f"%{label}.sum{at} = phi {FLOATS} [{start.name}, %{before}], [{end.name}, %{last}]"
                for at, (start, end) in enumerate(zip(firsts, sums or (), strict=True))
            ),
        ]
        goes_on = self.let(f"icmp slt i64 {following}, {stop}")
        self._enter(f"{label}.end", f"br i1 {goes_on}, label %{label}, label %{label}.end")

    @contextmanager
    def repeated(self, values: list["Vector"], *, while_: Callable[[], "Mask"]) -> Iterator[None]:
        """At least once. `values` hold what the body last left in that list, and the first lane decides."""
        before, label = self._block, f"again{next(self._numbers)}"
        self._enter(label)
        place, firsts = len(self._lines), list(values)
        values[:] = [Vector(self, f"%{label}.value{at}") for at in range(len(values))]
        yield
        goes_on = while_().first()
        self._lines[place:place] = [
            f"%{label}.value{at} = phi {FLOATS} [{start.name}, %{before}], [{end.name}, %{self._block}]"
            for at, (start, end) in enumerate(zip(firsts, values, strict=True))
        ]
        self._enter(f"{label}.end", f"br i1 {goes_on}, label %{label}, label %{label}.end")

    @contextmanager
    def only_if(self, condition: str) -> Iterator[None]:
        label = f"if{next(self._numbers)}"
        self._enter(label, f"br i1 {condition}, label %{label}, label %{label}.end")
        yield
        self._enter(f"{label}.end")

    def if_any(self, wanted: "Mask", compute: Callable[[], "Vector"]) -> "Vector":
        """Zeros, where no lane wants it."""
        before = self._block
        with self.only_if(wanted.any()):
            found, last = compute(), self._block
        return self.vector(f"phi {FLOATS} [{found.name}, %{last}], [zeroinitializer, %{before}]")

    def _enter(self, label: str, branch: str = "") -> None:
        self._lines += [branch or f"br label %{label}", f"{label}:"]
        self._block = label


@dataclass(eq=False, slots=True)
class Mask:
    code: Assembly
    name: str

    def __or__(self, other: "Mask") -> "Mask":
        return self.code.mask(f"or {FLAGS} {self.name}, {other.name}")

    def __and__(self, other: "Mask") -> "Mask":
        return self.code.mask(f"and {FLAGS} {self.name}, {other.name}")

    def __invert__(self) -> "Mask":
        return self.code.mask(f"xor {FLAGS} {self.name}, splat (i1 true)")

    def any(self) -> str:
        lanes = self.code.let(f"bitcast {FLAGS} {self.name} to i{LANES}")
        return self.code.let(f"icmp ne i{LANES} {lanes}, 0")

    def first(self) -> str:
        return self.code.let(f"extractelement {FLAGS} {self.name}, i32 0")

    def choose(self, then: "Vector | float", otherwise: "Vector | float") -> "Vector":
        one, other = (_named(self.code, each) for each in (then, otherwise))
        return self.code.vector(f"select {FLAGS} {self.name}, {FLOATS} {one}, {FLOATS} {other}")

    def either(self, then: Callable[[], "Vector"], otherwise: Callable[[], "Vector"]) -> "Vector":
        """As `choose`, but a side that no lane takes is not worked out."""
        return self.choose(self.code.if_any(self, then), self.code.if_any(~self, otherwise))


@dataclass(eq=False, slots=True)
class Vector:
    """Its arithmetic is IEEE's, one rounding to an operation, as NumPy's is."""

    code: Assembly
    name: str

    def __add__(self, other: "Vector | float") -> "Vector":
        return self._with("fadd", other)

    def __sub__(self, other: "Vector | float") -> "Vector":
        return self._with("fsub", other)

    def __rsub__(self, other: float) -> "Vector":
        return self.code.constant(other) - self

    def __mul__(self, other: "Vector | float") -> "Vector":
        return self._with("fmul", other)

    def __truediv__(self, other: "Vector | float") -> "Vector":
        return self._with("fdiv", other)

    def __neg__(self) -> "Vector":
        return self.code.vector(f"fneg {FLOATS} {self.name}")

    def __abs__(self) -> "Vector":
        return self.call("fabs")

    def __lt__(self, other: "Vector | float") -> Mask:
        return self.test("olt", other)

    def __le__(self, other: "Vector | float") -> Mask:
        return self.test("ole", other)

    def __gt__(self, other: "Vector | float") -> Mask:
        return self.test("ogt", other)

    def __ge__(self, other: "Vector | float") -> Mask:
        return self.test("oge", other)

    def test(self, predicate: str, other: "Vector | float") -> Mask:
        """A predicate that starts with `u` also holds where either is undefined."""
        return self.code.mask(f"fcmp {predicate} {FLOATS} {self.name}, {_named(self.code, other)}")

    def is_undefined(self) -> Mask:
        return self.test("uno", self)

    def call(self, intrinsic: str, *others: "Vector | float") -> "Vector":
        arguments = ", ".join(f"{FLOATS} {_named(self.code, each)}" for each in (self, *others))
        return self.code.vector(f"call {FLOATS} @llvm.{intrinsic}.v{LANES}f64({arguments})")

    def across(self, how: str) -> "Vector":
        """Its lanes' `fadd`, `fmin` or `fmax`, in every lane."""
        start = "double -0.0, " if how == "fadd" else ""
        call = f"call double @llvm.vector.reduce.{how}.v{LANES}f64({start}{FLOATS} {self.name})"
        return self.code.in_every_lane(self.code.let(call))

    def times_plus(self, factor: "Vector | float", term: "Vector | float") -> "Vector":
        """With one rounding, on any processor."""
        return self.call("fma", factor, term)

    def with_bits(self, *steps: tuple[str, int]) -> "Vector":
        """Its bits as a whole number, put through some instructions, and read back."""
        bits = self.code.let(f"bitcast {FLOATS} {self.name} to {WHOLES}")
        for instruction, operand in steps:
            bits = self.code.let(f"{instruction} {WHOLES} {bits}, splat (i64 {operand})")
        return self.code.vector(f"bitcast {WHOLES} {bits} to {FLOATS}")

    def _with(self, instruction: str, other: "Vector | float") -> "Vector":
        return self.code.vector(f"{instruction} {FLOATS} {self.name}, {_named(self.code, other)}")


def _named(code: Assembly, value: Vector | float) -> str:
    return (value if isinstance(value, Vector) else code.constant(value)).name
