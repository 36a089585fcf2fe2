"""One strategy against the comparator: in sentences, and as figures."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.scenario.dimensions import OVERALL
from reports.analyses.shared.telling import KeyFigure, figure
from reports.analyses.shared.terms import Terms
from reports.subject import Elements
from reports.words.catalogue import listed, say
from reports.words.labels import in_a_sentence, printable, quoted
from reports.words.measures import Money, measure_of, money_of
from reports.words.numbers import in_unit, short, signed

MOST_KEY_OUTCOMES = 4
A_PERSPECTIVE = re.compile(
    "payer|societ|govern|provider|health.?(system|care|sector)|ministry|donor|patient|household|insur|nhs",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Against:
    terms: Terms
    strategy: str

    @property
    def cost(self) -> float:
        return self.terms.choice.points[self.strategy].cost * self.terms.subject.scale()

    @property
    def gain(self) -> float:
        return self.terms.choice.points[self.strategy].gain * self.terms.subject.scale()

    @property
    def icer(self) -> float | None:
        found: float | None = self.terms.choice.rows[self.strategy]["icer"]
        return found

    @property
    def changes_nothing(self) -> bool:
        """An index, such as of inequality among the groups, may move all the same."""
        subject, record = (
            self.terms.subject,
            self.terms.subject.comparison and self.terms.comparison.record,
        )
        names = [name for name, each in subject.model.outcomes.items() if each.record.additive]
        names += filter(None, (record.cost, record.effect)) if record else key_outcomes(self.terms)
        places = ((name, by) for name in names for by in subject.elements(name))
        return not any(self.difference(*each) for each in places)

    @property
    def is_left_out(self) -> bool:
        """Whether the group in view is one that the strategy passes over, though it reaches others."""
        terms = self.terms
        if not (terms.where and terms.subject.comparison and self.changes_nothing):
            return False
        cost = terms.comparison.record.cost
        return any(self.difference(cost, group=each) for each in terms.groups)

    def difference(self, outcome: str, by: Elements = (), group: str | None = None) -> float | None:
        subject = self.terms.subject
        ours, theirs = (
            subject.told(outcome, each, group, by) for each in (self.strategy, subject.comparator)
        )
        if ours is None or theirs is None:
            return None
        return 0.0 if abs(ours - theirs) <= 1e-12 * abs(theirs) else ours - theirs

    def interval(
        self, outcome: str, by: Elements = (), group: str | None = None
    ) -> tuple[float, float] | None:
        """Of that difference, if the job has draws of it."""
        subject = self.terms.subject
        prefix = "total_" if subject.is_total(outcome) else ""
        for row in subject.rows(
            "differences",
            group,
            strategy=self.strategy,
            outcome=outcome,
            comparator=subject.comparator,
        ):
            if tuple(row["by"].items()) == by and row.get(f"{prefix}low") is not None:
                return row[f"{prefix}low"], row[f"{prefix}high"]
        record = subject.comparison and subject.comparison.record
        if not record or outcome not in (record.cost, record.effect):
            return None
        column, sign = (
            ("incremental_cost", 1)
            if outcome == record.cost
            else ("incremental_effect", self.terms.comparison.sign)
        )
        (row,) = subject.rows("comparisons", group, strategy=self.strategy)
        if row.get(f"{column}_low") is None:
            return None
        low, high = sorted(
            sign * subject.scale(group) * row[f"{column}_{end}"] for end in ("low", "high")
        )
        return low, high

    def sentences(self, where: str | None = None) -> list[str]:
        """What it does, and then what it costs."""
        terms, slots = self.terms, self._slots
        if self.is_left_out:
            return [say("effect.left_out", group=terms.where, **slots)]
        if not terms.has_effect:
            return [self.cost_sentence(where)]
        if self.lead(None) and self.icer is not None and self.cost > 0:  # the cost has been told
            return [
                say(f"effect_at_a_price.{terms.measure.change(self.gain)}", **slots),
                *self._besides(),
            ]
        effect = say(f"effect.{terms.measure.change(self.gain)}", where=where, **slots)
        if self.icer is None:
            cost = say(f"cost.{self._spending}", **slots)
        elif self.cost > 0:
            cost = say("cost.more_at", **slots)
        else:
            kind = "loss" if terms.measure.kind == "good" else "harm"
            cost = say(f"cost.saves_for_{kind}", thing=terms.measure.one, **slots)
        return [effect, *[cost] * (self.icer is not None or not self.lead(None)), *self._besides()]

    def at_a_price(self, where: str | None = None) -> list[str]:
        """The same with its ratio first, for where that is the finding."""
        if self.icer is None or self.cost < 0:
            return self.sentences(where)
        first = say(
            f"effect_at_a_price.{self.terms.measure.change(self.gain)}", where=where, **self._slots
        )
        return [first, say("cost.more_against", **self._slots), *self._besides()]

    def cost_sentence(self, where: str | None = None) -> str:
        return say(f"cost.alone_{self._spending}", where=where, **self._slots)

    def spending(self) -> list[str]:
        """What it costs, to follow a sentence about it. Empty if the scenario counts no cost."""
        if self.terms.subject.comparison is None:
            return []
        return [say(f"cost.{self._spending}", **self._slots)]

    def _besides(self) -> Iterator[str]:
        """What it does to the scenario's other key outcomes."""
        terms, told = self.terms, defaultdict(list)
        for name in key_outcomes(terms)[:MOST_KEY_OUTCOMES]:
            outcome = terms.model.outcomes[name]
            is_a_count = outcome.record.additive and not outcome.by and not terms.is_money(name)
            if (
                is_a_count
                and name
                not in (terms.comparison.record.effect, terms.model.scenario.presentation.lead_with)
                and (change := self.difference(name))
            ):
                verb, amount = verb_and_amount(terms, name, change)
                told[verb].append(amount)
        for verb, amounts in told.items():
            yield say(f"besides.{verb}", amounts=listed(amounts), again=terms.scope_again())

    def lead(self, where: str | None) -> list[str]:
        """The change in the outcome that the scenario leads with, and its cost. Empty if it has none."""
        terms, outcome = self.terms, self.terms.model.scenario.presentation.lead_with
        if outcome not in terms.model.outcomes or not (change := self.difference(outcome or "")):
            return []
        verb, amount = verb_and_amount(terms, outcome or "", change)
        return [say(f"lead.{verb}.{self._spending}", where=where, amount=amount, **self._slots)]

    def figures(self) -> list[KeyFigure]:
        """The scenario's key outcomes, then the effect, the cost and their ratio."""
        terms, comparison = self.terms, self.terms.subject.comparison
        outcomes = [name for name in key_outcomes(terms) if not terms.model.outcomes[name].by][
            :MOST_KEY_OUTCOMES
        ]
        if comparison:
            outcomes += filter(None, (comparison.record.effect, comparison.record.cost))
        found = [each for name in dict.fromkeys(outcomes) if (each := self.figure(name))]
        if comparison and self.icer is not None:
            kind = "loss" if terms.measure.kind == "good" else "harm"
            saved = say(
                f"figures.saved_per_{kind}", money=terms.money.unit, thing=terms.measure.one
            ).lstrip()
            found.append(figure(terms.ratio_unit if self.cost > 0 else saved, self.icer))
        return found

    def figure(self, outcome: str) -> KeyFigure | None:
        terms, change = self.terms, self.difference(outcome)
        if change is None or (not change and self.changes_nothing):
            return None
        sign, interval = -1 if change < 0 else 1, self.interval(outcome)
        ends, record = (
            interval and [sign * end for end in interval],
            terms.model.outcomes[outcome].record,
        )
        scope = terms.scope()
        if terms.is_money(outcome) and record.better == "lower":
            return figure(
                spending_label(money_of(terms.model, outcome), change),
                abs(change),
                ends,
                note=scope
                if terms.subject.comparison and outcome == terms.comparison.record.cost
                else terms.label.of("outcome", outcome),
            )
        if not record.additive:
            ours, theirs = (
                terms.subject.told(outcome, each) or 0
                for each in (self.strategy, terms.subject.comparator)
            )
            text, other = (
                printable(in_unit(each, record.unit, digits=None)) for each in (ours, theirs)
            )
            label = in_a_sentence(terms.label.of("outcome", outcome))
            return figure(label, ours, text=text, note=say("figures.against", other=other))
        if terms.is_money(outcome):
            label = say("figures.change", outcome=in_a_sentence(terms.label.of("outcome", outcome)))
            return figure(label, change, interval, text=signed(change))
        return figure(change_label(terms, outcome, change), abs(change), ends, note=scope)

    @property
    def _spending(self) -> str:
        return "same" if not self.cost else "more" if self.cost > 0 else "saves"

    @property
    def _slots(self) -> dict[str, str]:
        terms, price = self.terms, self.icer or 0
        return terms.measure.slots(self.gain) | {
            "strategy": terms.name(self.strategy),
            "comparator": terms.comparator,
            "scope": terms.scope(),
            "again": terms.scope_again(),
            "cost": terms.money(abs(self.cost)),
            "price": terms.money(price),
            "ratio": terms.ratio(price),
        }


def verb_and_amount(terms: Terms, outcome: str, change: float) -> tuple[str, str]:
    measure = measure_of(terms.label, outcome, by_label=True)
    kind = measure.change(-change if measure.kind == "harm" else change)
    return "averts" if kind.startswith("averts") else "brings", say(
        f"besides.amounts.{kind}", **measure.slots(change)
    )


def with_pronouns(sentences: Sequence[str], name: str) -> list[str]:
    """A run of sentences about one strategy names it once."""
    told, is_about_it = [], False
    for each in sentences:
        is_named = each.startswith(f"{name} ")
        told.append(say("nouns.it") + each.removeprefix(name) if is_named and is_about_it else each)
        is_about_it = (
            is_named
            or f", {name} " in each
            or (is_about_it and each.startswith(f"{say('nouns.it')} "))
        )
    return told


def key_outcomes(terms: Terms) -> list[str]:
    """The scenario's; or, if it has neither those nor a comparison, its first few."""
    model = terms.model
    named = [name for name in model.scenario.presentation.key_outcomes if name in model.outcomes]
    return named if named or model.comparisons else list(model.outcomes)


def change_label(terms: Terms, outcome: str, change: float) -> str:
    measure = measure_of(terms.label, outcome, by_label=True)
    gain = -change if measure.kind == "harm" else change
    return say(
        f"figures.{measure.change(gain)}",
        things=measure.one if short(abs(change)) == "1" else measure.many,
    )


def spending_label(money: Money, change: float) -> str:
    if not change:
        return say("figures.same_cost")
    return say(
        f"figures.{'saves' if change < 0 else 'more'}{'' if money.unit else '_unnamed'}",
        money=money.unit,
    )


def who(terms: Terms, group: str | None = None) -> str | None:
    """None if the model has neither groups nor a population."""
    group, dimension = group or terms.subject.group, terms.model.dimensions["group"]
    if not terms.model.scenario.groups:
        people = terms.subject.head_count(terms.subject.comparator, group)
        return (
            say("basis.population", count=round(people))
            if terms.subject.in_totals and people > 1
            else None
        )
    if group == OVERALL and len(dimension.summed) > 1:
        return terms.everyone(len(dimension.summed))
    return terms.label.group(dimension.names[dimension.summed[0]] if group == OVERALL else group)


def whose_costs(terms: Terms) -> str | None:
    comparison = terms.subject.comparison
    if comparison is None:
        return None
    if (
        comparison.record.label
        or len(terms.model.comparisons) > 1
        or A_PERSPECTIVE.search(comparison.name)
    ):
        return terms.label.of("comparison", comparison.name)
    return terms.model.outcomes[comparison.record.cost].record.label


def basis_sentence(terms: Terms, group: str | None = None) -> Iterator[str]:
    costs, people = whose_costs(terms), who(terms, group)
    if costs and costs.casefold() not in ("cost", "costs"):
        kind = "costs" if "cost" in costs.casefold() else "perspective"
        yield say(f"basis.{kind}{'_for' * bool(people)}", comparison=quoted(costs), who=people)
    elif people:
        yield say("basis.only_for", who=people)
