"""Sentences that give the interval of an outcome, an effect or a cost over the draws."""

from collections.abc import Iterator

from reports.analyses.shared.against import Against
from reports.analyses.shared.changed_outcomes import main_outcomes
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say
from reports.words.labels import printable
from reports.words.numbers import in_unit, percent, short


def likely_levels(terms: Terms) -> Iterator[str]:
    """Where nothing is compared, the main outcomes under the strategy in question."""
    subject, strategy = terms.subject, terms.strategy or terms.subject.comparator
    for name in main_outcomes(terms):
        prefix = "total_" if subject.is_total(name) else ""
        for row in subject.rows("outcomes", outcome=name, strategy=strategy):
            low, high = row.get(f"{prefix}low"), row.get(f"{prefix}high")
            if low is not None and high is not None and short(low) != short(high):
                unit = terms.model.outcomes[name].record.unit
                yield say(
                    "psa.likely_level",
                    where=terms.where,
                    level=percent(subject.analysis["level"]),
                    outcome=terms.label.quoted("outcome", name),
                    strategy=terms.name(strategy),
                    amount=say(
                        "range",
                        low=in_unit(low, unit, digits=None),
                        high=printable(in_unit(high, unit, named=True, digits=None)),
                    ),
                    scope=terms.scope(totals=subject.is_total(name)),
                )


def likely_effect(terms: Terms, against: Against, where: str | None) -> list[str]:
    effect = terms.comparison.record.effect
    if not (effect and (ends := _on_one_side(against.interval(effect)))):
        return []
    low, high = map(short, sorted(map(abs, ends)))
    kind = terms.measure.change(terms.comparison.sign * ends[0])
    amount = say(
        f"besides.amounts.{kind}", n=say("range", low=low, high=high), things=terms.measure.many
    )
    slots = {"strategy": terms.name(against.strategy), "comparator": terms.comparator}
    level = percent(terms.subject.analysis["level"])
    key = f"psa.likely.{'averts' if kind.startswith('averts') else 'brings'}"
    return [say(key, where=where, level=level, amount=amount, scope=terms.scope(), **slots)]


def likely_cost(
    terms: Terms, against: Against, where: str | None, *, after_effect: bool
) -> list[str]:
    """After the effect's sentence, it need not name the strategies again."""
    ends = _on_one_side(against.interval(terms.comparison.record.cost))
    if ends is None:
        return []
    low, high = sorted(map(abs, ends))
    slots = {"strategy": terms.name(against.strategy), "comparator": terms.comparator}
    amount = say("range", low=short(low), high=terms.money(high))
    key = f"psa.{'likely_too' if after_effect else 'likely'}.{'costs' if ends[0] > 0 else 'saves'}"
    slots |= {"scope": terms.scope(), "again": terms.scope_again()}
    level = percent(terms.subject.analysis["level"])
    return [say(key, where=where, level=level, amount=amount, **slots)]


def _on_one_side(ends: tuple[float, float] | None) -> tuple[float, float] | None:
    """None for a point, and for an interval that spans zero, which another sentence tells."""
    return ends if ends and ends[0] * ends[1] > 0 and short(ends[0]) != short(ends[1]) else None
