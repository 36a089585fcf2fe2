"""What an edit does to one cell: the fields that it gives, and what must move with them."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from core.editing.edits import Spread
from core.editing.history import UNCITED
from core.editing.places import CellJson
from core.editing.spread import (
    Move,
    feasible_beta_se,
    moved_distribution,
    moved_sample,
    moved_uniform,
)
from core.scenario.units import is_per_cent, is_share

ENDS = ("low", "high")
NO_SPREAD_AT = {"beta": (0, 1), "gamma": (0,), "lognormal": (0,), "ratio": (0,)}


class Remark(Enum):
    """What an edit did beyond what it was asked, to be told once for all such cells."""

    FIXED = "A PSA no longer draws {}: at that value there can be no spread."
    SE_REPLACED = (
        "The new range of {} replaces the old 'se', so it is read as a 95% interval. "
        "To say otherwise, give a new 'se'."
    )
    REFITTED = "The new 'se' of {} replaces the parameters of the old distribution."
    SPREAD_UNUSED = (
        "A PSA does not use the new spread of {}, but a sample "
        "or a distribution with parameters of its own."
    )
    SHARES_MOVED = "To keep their sum at 1, these shares moved in proportion: {}."


@dataclass
class CellChange:
    old: CellJson
    record: Mapping[str, Any]
    """What its grid passes to it."""
    sample: list[float] | None = None
    has_covariance: bool = False
    remarks: list[Remark] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.new = dict(self.old)

    def apply(self, fields: Mapping[str, Any], spread: Spread) -> None:
        for name, value in fields.items():
            if value is None:
                self.new.pop(name, None)
            elif name in self.new or self.record.get(name) != value:
                self.new[name] = value
        if "value" in self.old:
            self._let_new_spread_count(fields)
            if self.new["value"] != self.old["value"]:
                self._move(fields, spread)

    def uncite(self, sources: Collection[str]) -> None:
        if self.new.get("value") != self.old.get("value") and self._inherited("source") in sources:
            self.new["source"] = UNCITED

    def problems(self) -> Iterator[tuple[str, str]]:
        """Each field at fault, with words to follow the cell's address."""
        if is_share(self._inherited("unit")):
            for name in ("value", *ENDS):
                if fault := share_fault(self.new.get(name), self.old.get(name)):
                    yield name, fault
                    if (
                        name == "value"
                    ):  # its ends have moved with it, and are no faults of their own
                        return

    def _inherited(self, name: str) -> Any:
        return self.new.get(name, self.record.get(name))

    @property
    def _family(self) -> str | None:
        written = self._inherited("distribution")
        return written.get("type") if isinstance(written, dict) else written

    @property
    def _own_parameters(self) -> dict[str, Any] | None:
        written = self._inherited("distribution")
        return written if isinstance(written, dict) and self._family != "dirichlet" else None

    @property
    def _whole(self) -> float | None:
        unit = self._inherited("unit")
        if is_share(unit) or self._family in ("beta", "dirichlet"):
            return 1
        return 100 if is_per_cent(unit) else None

    def _let_new_spread_count(self, fields: Mapping[str, Any]) -> None:
        old, new = self.old, self.new
        new_range = new.keys() >= set(ENDS) and any(new[end] != old.get(end) for end in ENDS)
        new_se = new.get("se") not in (None, old.get("se"))
        if self.sample is not None and self._family != "fixed":
            if new_range or new_se or fields.get("distribution"):
                self.remarks.append(Remark.SPREAD_UNUSED)
        elif self._own_parameters and "distribution" not in fields:
            if new_se:
                new["distribution"] = self._family
                self.remarks.append(Remark.REFITTED)
            elif new_range:
                self.remarks.append(Remark.SPREAD_UNUSED)
        if new_range and "se" in new and "se" not in fields:
            del new["se"]
            self.remarks.append(Remark.SE_REPLACED)

    def _move(self, fields: Mapping[str, Any], spread: Spread) -> None:
        new, was, now = self.new, self.old["value"], self.new["value"]
        is_given = not fields.keys().isdisjoint((*ENDS, "se", "distribution"))
        was_drawn = bool(self._own_parameters or new.get("se") or new.get("low") != new.get("high"))
        if self._family == "uniform" and new.keys() >= set(ENDS) and not fields.keys() & set(ENDS):
            new["low"], new["high"] = moved_uniform(new["low"], new["high"], now, self._whole)
        elif spread == "follow":
            self._follow(Move(was, now, self._whole), fields)
        if self.sample is not None:
            self.sample = moved_sample(self.sample, was, now, self._whole)
        if (own := self._own_parameters) and "distribution" not in fields:
            if moved := moved_distribution(own, was, now):
                new["distribution"] = moved
            else:
                self._fix()
        elif was_drawn and not is_given and now in NO_SPREAD_AT.get(self._family or "", ()):
            self._fix()

    def _follow(self, move: Move, fields: Mapping[str, Any]) -> None:
        new = self.new
        if move.new == 0 and self._family == "normal" and self._whole is None:
            move = Move(0, -move.old)  # a normal's spread has no reason to vanish at 0
        for end in ENDS:
            if end in new and end not in fields:
                new[end] = move.point(new[end])
        if "se" in new and "se" not in fields and not self.has_covariance:
            new["se"] = move.width(new["se"])
        if new.get("low") == new.get("high") and self.old.get("low") != self.old.get("high"):
            new.pop("low", None)
            new.pop("high", None)
        is_ours = self._family == "beta" and fields.keys().isdisjoint((*ENDS, "se"))
        if is_ours and (se := feasible_beta_se(new, self.old)):
            new["se"] = se

    def _fix(self) -> None:
        self.new["distribution"] = "fixed"
        self.remarks.append(Remark.FIXED)


def share_fault(new: float | None, old: float | None) -> str | None:
    """What is wrong with a share's new figure, if anything. One that was as wrong before may stay."""
    if new is None or 0 <= new <= 1 or (old is not None and math.isclose(new, old)):
        return None
    meant = (
        f"Was {new:g}% meant? Then write {new / 100:g}." if 1 < new <= 100 else "Write 12% as 0.12."
    )
    return (
        f"would be {new:g}, but a share or probability lies in 0 to 1. "
        f"{meant} Only if it is truly a ratio, which may pass 1, give it the unit 'ratio'."
    )
