"""Find the number of some rank in a row, by counting and not by sorting."""

import math
import sys
from dataclasses import dataclass

from core.machine_code.assembly import LANES, Assembly, Index, Vector


@dataclass(frozen=True)
class Row:
    """Finite numbers in memory. Those that fill up its last vector are infinite."""

    code: Assembly
    address: str
    length: Index

    def close(self) -> None:
        """Fill up the last vector. There must be room for a whole one."""
        self.code.store(self.code.at(self.address, self.length), self.code.constant(math.inf))

    @property
    def vectors(self) -> str:
        return self.code.let(
            f"udiv i64 {self.code.let(f'add i64 {self.length}, {LANES - 1}')}, {LANES}"
        )

    def place_of(self, vector: str) -> str:
        return self.code.at(self.address, self.code.dot([(vector, LANES)]))

    def split(self, pivot: Vector) -> tuple[Vector, Vector, Vector]:
        """How many are at most the pivot, the greatest of those, and the least of the others."""
        code = self.code
        found = [code.constant(each) for each in (0, -math.inf, math.inf)]
        with code.loop(0, self.vectors, found) as vector:
            x, (count, below, above) = code.vector_at(self.place_of(vector)), found
            is_low = x <= pivot
            low, high = is_low.choose(x, -math.inf), is_low.choose(math.inf, x)
            found[:] = [
                count + is_low.choose(1, 0),
                (low > below).choose(low, below),
                (high < above).choose(high, above),
            ]
        return found[0].across("fadd"), found[1].across("fmax"), found[2].across("fmin")

    def of_rank(self, rank: Vector) -> Vector:
        """From 0. Each step halves the span in which it lies, and leaves out at least one number."""
        code = self.code
        ends = [
            self.split(code.constant(-math.inf))[2],
            self.split(code.constant(sys.float_info.max))[1],
        ]
        with code.repeated(ends, while_=lambda: ends[0] < ends[1]):
            low, high = ends
            middle = low * 0.5 + high * 0.5
            count, below, above = self.split(
                ((middle >= low) & (middle < high)).choose(middle, low)
            )
            is_below = count > rank
            ends[:] = [is_below.choose(low, above), is_below.choose(below, high)]
        return ends[1]

    def up_to(self, bound: Vector, into: str, counter: str) -> "Row":
        """Those that are at most a finite bound, copied. Every number is written, and kept by moving on."""
        code = self.code
        limit = code.let(f"extractelement <{LANES} x double> {bound.name}, i32 0")
        code.do(f"store i64 0, ptr {counter}")
        with code.loop(0, self.vectors) as vector:
            start, kept = self.place_of(vector), code.whole_at(counter, 0)
            for lane in range(LANES):
                x = code.let(f"load double, ptr {code.at(start, lane)}")
                code.do(f"store double {x}, ptr {code.at(into, kept)}")
                is_kept = code.let(f"fcmp ole double {x}, {limit}")
                kept = code.let(f"add i64 {kept}, {code.let(f'zext i1 {is_kept} to i64')}")
            code.do(f"store i64 {kept}, ptr {counter}")
        copy = Row(code, into, code.whole_at(counter, 0))
        copy.close()
        return copy
