"""The words in which one result is told: its money, its measure of health, its scope and its colours."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from core.model.model import Comparison, Model
from core.scenario.dimensions import OVERALL
from reports.analyses.shared.choice import Choice
from reports.charts.frame import COLOURS, GREY, INK
from reports.subject import Subject
from reports.words.catalogue import listed, say
from reports.words.labels import Labels, printable
from reports.words.measures import Measure, Money, measure_of, money_of
from reports.words.numbers import in_unit, short

CHOOSE_AMONG_ALL = ("evppi", "evsi", "equity", "scale_up", "league")
"""Their tables have already chosen among all the strategies."""


@dataclass(frozen=True)
class Terms:
    subject: Subject

    @property
    def model(self) -> Model:
        return self.subject.model

    @property
    def label(self) -> Labels:
        return self.subject.label

    @property
    def comparison(self) -> Comparison:
        """For what needs one."""
        assert self.subject.comparison
        return self.subject.comparison

    @cached_property
    def choice(self) -> Choice:
        """In the base case."""
        return Choice(self.subject.base_comparisons(), self.past)

    @cached_property
    def strategy(self) -> str | None:
        """The one in question. None if the comparator is the only one."""
        if self.subject.chosen or self.subject.comparison:
            return self.subject.chosen or self.choice.in_question
        others = sorted(each for each in self.model.strategies if each != self.subject.comparator)
        names = [*self.model.scenario.presentation.key_outcomes, *self.model.outcomes]
        first = next((name for name in names if self.subject.elements(name) == [()]), None)
        if first is None:
            return next(iter(others), None)
        sign = 1 if self.model.outcomes[first].record.better == "higher" else -1
        return max(
            others, key=lambda each: sign * (self.subject.told(first, each) or 0), default=None
        )

    @cached_property
    def money(self) -> Money:
        comparison = self.subject.comparison
        return money_of(self.model, comparison.record.cost if comparison else None)

    @cached_property
    def measure(self) -> Measure:
        """Of the comparison's effect."""
        return measure_of(self.label, self.comparison.record.effect or self.comparison.record.cost)

    @property
    def is_of_a_future(self) -> bool:
        """Calibrated baselines are periods that have been, so a future is not ranked among them."""
        baselines = self.model.scenario.presentation.baselines
        return self.strategy not in (None, *baselines) and self.subject.comparator in baselines

    @cached_property
    def bygones(self) -> frozenset[str]:
        """Where a future is chosen, the baselines that it is not set against. Nobody can choose those."""
        baselines, subject = frozenset(self.model.scenario.presentation.baselines), self.subject
        is_a_future = subject.chosen not in (None, *baselines) and subject.comparator in baselines
        return baselines - {subject.comparator} if is_a_future else frozenset()

    @property
    def past(self) -> frozenset[str]:
        """The bygones that this analysis can leave out of its choice."""
        return frozenset() if self.subject.analysis["type"] in CHOOSE_AMONG_ALL else self.bygones

    @property
    def has_effect(self) -> bool:
        return bool(self.subject.comparison and self.subject.comparison.record.effect)

    @property
    def threshold(self) -> float | None:
        """None also where costs alone are compared."""
        return self.comparison.threshold if self.has_effect else None

    @property
    def where(self) -> str | None:
        """The group, if the answer is about one of several."""
        groups, group = self.model.dimensions["group"], self.subject.group
        is_everyone = group == OVERALL or [groups.names[at] for at in groups.summed] == [group]
        return None if is_everyone else self.label.group(group)

    @property
    def groups(self) -> list[str]:
        """Those in the total, if there are several; else all."""
        dimension = self.model.dimensions["group"]
        counted = [name for name in dimension.names if name not in dimension.left_out]
        return counted if len(counted) > 1 else dimension.names

    @property
    def group_noun(self) -> str:
        return printable(self.model.scenario.presentation.group_noun or say("nouns.groups"))

    def everyone(self, count: int) -> str:
        return say(
            "basis.both_groups" if count == 2 else "basis.all_groups",
            count=count,
            groups=self.group_noun,
        )

    @property
    def comparator(self) -> str:
        return self.name(self.subject.comparator)

    def name(self, strategy: str | None) -> str:
        return self.label.quoted("strategy", strategy)

    def names(self, strategies: Iterable[str]) -> str:
        return listed(map(self.name, strategies), 5)

    def group_names(self, groups: Iterable[str], most: int = 11) -> str:
        return listed(map(self.label.group, groups), most)

    def ratio(self, price: float) -> str:
        """Such as 73,100 USD per QALY."""
        is_near = self.threshold not in (None, price) and short(price) == short(self.threshold or 0)
        money = self.money(
            price, digits=7 if is_near else None
        )  # or rounding would hide why one loses
        return say("nouns.ratio", money=money, each=self.measure.each)

    @property
    def ratio_unit(self) -> str:
        return say("nouns.ratio", money=self.money.heading, each=self.measure.each)

    def scope(self, *, totals: bool | None = None) -> str:
        """Per person or in all, and over what time."""
        totals, period = (
            self.subject.in_totals if totals is None else totals,
            self.model.scenario.presentation.period,
        )
        if period:
            return (
                printable(period)
                if totals
                else say("scope.person_in_period", period=printable(period))
            )
        if self.horizon is None:
            return say("scope.total" if totals else "scope.person")
        if totals:
            return say("scope.total_over", time=self.horizon)
        return say("scope.person_in_period", period=say("scope.over", time=self.horizon))

    def scope_again(self) -> str:
        """For the next sentence, just what would mislead by its absence."""
        period = self.model.scenario.presentation.period or ""
        if period.startswith(("a ", "per ", "each ")):
            return self.scope()
        return "" if self.subject.in_totals else say("scope.person")

    @property
    def horizon(self) -> str | None:
        if self.model.cohort is None or not self.model.cohort.horizon.cycles:
            return None
        years = self.model.cohort.horizon.cycles * self.model.cohort.horizon.cycle_years
        for noun, count in (("years", years), ("months", 12 * years)):
            if (
                math.isclose(count, round(count), rel_tol=0.002)
                and count >= 0.99
                and (noun == "years" or years < 3)
            ):
                return say(f"nouns.{noun}", count=round(count))
        return (
            say("nouns.years", count=round(years, 1))
            if years > 1
            else say("nouns.days", count=max(1, round(365.25 * years)))
        )

    def input_unit(self, address: str) -> str | None:
        """None for a whole grid, whose setting is a position from 0 to 1."""
        cell = self.model.inputs.cell_at(address)
        return self.model.inputs.parameters[cell.parameter].unit_of(cell) if cell else None

    def input_value(self, address: str, value: float, *, named: bool = True) -> str:
        return printable(in_unit(value, self.input_unit(address), named=named, digits=None))

    def input_name(self, address: str) -> str:
        return self.label.quoted("parameter", address)

    def amount_of(self, outcome: str, value: float) -> str:
        if self.is_money(outcome):
            return money_of(self.model, outcome)(value)
        unit = self.model.outcomes[outcome].record.unit
        if unit and not self.model.outcomes[outcome].record.additive:
            return printable(in_unit(value, unit, named=True, digits=None))
        measure = measure_of(self.label, outcome)
        return f"{short(value)} {measure.counted}" if measure.kind == "averted" else measure(value)

    def is_money(self, outcome: str) -> bool:
        costs = {each.record.cost for each in self.model.comparisons.values()}
        unit, currency = self.model.outcomes[outcome].record.unit, self.model.scenario.currency
        is_called_a_cost = not unit and "cost" in self.label.of("outcome", outcome).casefold()
        return outcome in costs or is_called_a_cost or bool(unit and currency and currency in unit)

    def colour(self, strategy: str) -> str:
        """One for each strategy in every chart, and grey for the comparator."""
        first = self.model.strategies[self.model.comparator]
        others = [each for each in self.model.strategies if each != first]
        others.sort(key=lambda each: each != self.model.scenario.presentation.strategy)
        if strategy == self.subject.comparator:
            return GREY
        return COLOURS[others.index(strategy) % len(COLOURS)] if strategy in others else INK

    def foremost(self, most: int, *also: str | None) -> list[str]:
        """The strategies to draw if there are too many, in the scenario's order."""
        ranked = [
            self.subject.comparator,
            self.strategy,
            *also,
            *(self.choice.frontier if self.subject.comparison else ()),
        ]
        kept = list(dict.fromkeys(filter(None, [*ranked, *self.subject.strategies])))[:most]
        return [
            each
            for each in self.model.strategies
            if each in kept and each in self.subject.strategies
        ]
