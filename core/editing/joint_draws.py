"""The samples and correlations that name cells, as an edit has to keep them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.scenario.addresses import address, split_address
from core.scenario.dimensions import Dimension


@dataclass
class JointDraws:
    document: Any
    dimensions: Mapping[str, Dimension]

    def __post_init__(self) -> None:
        self.samples = {name: dict(each) for name, each in self.document.get("samples", {}).items()}
        """Copies, to be written to."""

    @cached_property
    def addresses(self) -> set[str]:
        correlated = (
            text for each in self.document.get("correlations", ()) for text in each["cells"]
        )
        return {*self._columns, *map(self._plain, correlated)}

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """Of the cells whose spread a covariance matrix gives."""
        return {
            self._plain(text): math.sqrt(entry["covariance"][at][at])
            for entry in self.document.get("correlations", ())
            if entry.get("covariance")
            for at, text in enumerate(entry["cells"])
        }

    def column(self, cell: str) -> list[float] | None:
        """A cell's draws, as they were before any edit."""
        if cell not in self._columns:
            return None
        sample, heading = self._columns[cell]
        return list(self.document["samples"][sample][heading])

    def set_column(self, cell: str, draws: list[float], beside: str) -> None:
        """A cell that is split off joins its origin's table, whose rows tie the two."""
        sample, heading = self._columns.get(cell) or (self._columns[beside][0], cell)
        self.samples[sample][heading] = draws

    @cached_property
    def _columns(self) -> dict[str, tuple[str, str]]:
        samples = self.document.get("samples", {})
        return {self._plain(text): (name, text) for name, each in samples.items() for text in each}

    def _plain(self, text: str) -> str:
        name, keys = split_address(text) or (text, [])
        written = self.document["parameters"].get(name)
        by = written.get("by", ()) if isinstance(written, dict) else ()
        pairs = zip(by, keys, strict=False)
        return address(name, (self.dimensions[each].as_listed(key) for each, key in pairs))
