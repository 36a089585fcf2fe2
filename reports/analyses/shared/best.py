"""The best of all the strategies, and how the others stand, in sentences."""

from collections.abc import Iterator
from itertools import pairwise

from core.economics.frontier import order
from reports.analyses.shared.against import Against, key_outcomes
from reports.analyses.shared.among_groups import among_groups
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.tables import headed
from reports.analyses.shared.telling import KeyFigure, figure
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say

MOST_STEPS = 4


def base_case_sentences(terms: Terms) -> list[str]:
    if terms.subject.comparison is None:
        return list(_without_a_comparison(terms))
    if terms.strategy is None:
        return [_alone(terms)]
    choice = terms.choice
    against = Against(terms, terms.strategy)
    if against.is_left_out:
        verdict = [best_sentence(terms, choice, terms.where)] if choice.best else []
        return [*against.sentences(), *verdict, *ranking_sentences(terms, choice)]
    is_all_alike = len(choice.twins(choice.comparator)) == len(choice.rows)
    if is_all_alike:
        return [
            say(
                "deterministic.all_alike" if terms.has_effect else "deterministic.all_cost_alike",
                where=terms.where,
            )
        ]
    lead = against.lead(terms.where)
    where, groups = None if lead else terms.where, list(among_groups(terms, terms.strategy))
    if terms.is_of_a_future and terms.threshold is None:
        return [*against.at_a_price(terms.where), say("deterministic.no_threshold")]
    if choice.best and (terms.threshold is not None or terms.subject.chosen in (None, choice.best)):
        opening = [*lead, best_sentence(terms, choice, where)]
        is_asked = terms.subject.view.get("about") == "choice"
        # What a strategy averts must not pass for a yes.
        if lead and (is_asked or terms.strategy not in choice.leaders):
            opening = [best_sentence(terms, choice, terms.where), *against.lead(None)]
        why, ranking = why_it_loses(terms, choice), ranking_sentences(terms, choice)
        rest = [*opening[1:], *against.sentences(), *groups, *ranking]
        return [opening[0], *dict.fromkeys([*why, *rest])]
    if lead or terms.subject.chosen or len(choice.rows) == 2:
        last = best_sentence(terms, choice) if choice.best else say("deterministic.no_threshold")
        told = against.sentences() if lead else against.at_a_price(where)
        return [*lead, *told, *groups, *ranking_sentences(terms, choice), last]
    cheapest, following = choice.frontier[:2]
    slots = {
        "cheapest": terms.name(cheapest),
        "next": terms.name(following),
        "ratio": terms.ratio(choice.rows[following]["frontier_icer"] or 0),
    }
    return [
        say("deterministic.first_step", where=where, **slots),
        *ranking_sentences(terms, choice, told=1),
        *against.sentences(),
        say("deterministic.no_threshold"),
    ]


def base_case_figures(terms: Terms) -> list[KeyFigure]:
    if terms.strategy:
        figures, step = Against(terms, terms.strategy).figures(), _step_figure(terms)
        if step and figures[-1]["label"] == step[0]["label"]:  # two ICERs stand side by side
            figures[-1]["note"] = say("figures.against", other=terms.comparator)
        return [*figures, *step]
    record = terms.subject.comparison and terms.subject.comparison.record
    names = dict.fromkeys(
        [*key_outcomes(terms), *(filter(None, (record.effect, record.cost)) if record else ())]
    )
    return [each for name in names if (each := _level(terms, name))][:4]


def why_it_loses(terms: Terms, choice: Choice) -> list[str]:
    """For a strategy that is better value than the comparator, so that its own ICER looks like a yes."""
    if not _loses_to_another(terms, choice):
        return []
    if step := _deciding_step(terms, choice):
        return [_step(terms, choice, *step)]
    if choice.rows[terms.strategy or ""]["frontier"] == "extended":
        return list(_of_some("extended", terms, choice.standing("extended")))
    return list(_dominated(terms, choice))


def _loses_to_another(terms: Terms, choice: Choice) -> bool:
    is_ranked = terms.threshold is not None and not terms.is_of_a_future
    if not is_ranked or terms.strategy in (None, *choice.leaders):
        return False
    return (choice.points[terms.strategy or ""].benefit or 0) > 0


def _deciding_step(terms: Terms, choice: Choice) -> tuple[str, str] | None:
    """The step up to it that costs too much, or the step up from it that is worth taking."""
    if not _loses_to_another(terms, choice) or terms.strategy not in choice.frontier:
        return None
    is_dearer = choice.points[terms.strategy].cost > choice.points[choice.best or ""].cost
    steps = pairwise(choice.frontier)
    return next((each for each in steps if each[is_dearer] == terms.strategy), None)


def _step(terms: Terms, choice: Choice, cheaper: str, dearer: str) -> str:
    return say(
        "deterministic.step",
        cheaper=terms.name(cheaper),
        dearer=terms.name(dearer),
        ratio=terms.ratio(choice.rows[dearer]["frontier_icer"] or 0),
    )


def _step_figure(terms: Terms) -> list[KeyFigure]:
    if not (step := terms.has_effect and _deciding_step(terms, terms.choice)):
        return []
    note = say("figures.step", cheaper=terms.name(step[0]), dearer=terms.name(step[1]))
    return [figure(terms.ratio_unit, terms.choice.rows[step[1]]["frontier_icer"] or 0, note=note)]


def _level(terms: Terms, outcome: str) -> KeyFigure | None:
    """Of the only strategy."""
    subject = terms.subject
    if (value := subject.told(outcome, subject.comparator)) is None:
        return None
    prefix, row = (
        "total_" * subject.is_total(outcome),
        subject.rows("outcomes", outcome=outcome)[:1],
    )
    ends = [
        each[f"{prefix}{end}"]
        for each in row
        for end in ("low", "high")
        if each.get(f"{prefix}{end}") is not None
    ]
    unit = terms.model.outcomes[outcome].record.unit or terms.money.unit * terms.is_money(outcome)
    return figure(
        headed(terms.label.of("outcome", outcome), unit),
        value,
        ends,
        note=terms.scope(totals=subject.is_total(outcome)),
    )


def best_sentence(terms: Terms, choice: Choice, where: str | None = None) -> str:
    best, chosen = terms.name(choice.best), terms.subject.chosen
    if not terms.has_effect:
        return say("deterministic.cheapest", where=where, best=best)
    if terms.threshold is None:
        return say("deterministic.dominant", where=where, best=best)
    key = (
        "best_stays"
        if choice.best == choice.comparator
        else "best"
        if chosen in (None, *choice.leaders)
        else "best_is_another"
    )
    if key == "best" and choice.points[choice.best or ""].gain < 0:
        key = "best_by_saving"
    return say(
        f"deterministic.{key}",
        where=where,
        best=best,
        strategy=terms.name(chosen),
        threshold=terms.ratio(terms.threshold),
    )


def ranking_sentences(terms: Terms, choice: Choice, told: int = 0) -> Iterator[str]:
    """Each step up the frontier, but the first `told`; then ties, and what is dominated."""
    if terms.is_of_a_future:
        return
    if not terms.has_effect:
        if len(choice.leaders) > 1:
            yield say(
                "cost.alone_same",
                strategy=terms.name(choice.leaders[1]),
                comparator=terms.name(choice.best),
            )
        return
    steps = list(pairwise(choice.frontier))[told:] if len(choice.rows) > 2 else []
    if choice is terms.choice:  # this step's cost is told with the strategy in question
        steps = [each for each in steps if each != (choice.comparator, terms.strategy)]
    around = next((at for at, (_, dearer) in enumerate(steps) if dearer == choice.best), 0)
    first = max(0, min(around - MOST_STEPS // 2 + 1, len(steps) - MOST_STEPS))
    for cheaper, dearer in steps[first : first + MOST_STEPS]:
        yield _step(terms, choice, cheaper, dearer)
    if len(steps) > MOST_STEPS:
        yield say("deterministic.more_steps", count=len(steps) - MOST_STEPS)
    if choice.best:
        twins = [each for each in choice.twins(choice.best) if each != choice.best]
        yield from _of_some("same_as", terms, twins, strategy=terms.name(choice.best))
        yield from _of_some(
            "tie", terms, [each for each in choice.leaders[1:] if each not in twins]
        )
    yield from _dominated(terms, choice)
    yield from _of_some("extended", terms, choice.standing("extended"))


def _dominated(terms: Terms, choice: Choice) -> Iterator[str]:
    names = choice.standing("dominated")
    if len(names) > 1:
        yield say("deterministic.dominated_several", others=terms.names(names))
    elif names:
        ours = choice.points[names[0]]
        better = next(
            each
            for each in reversed(choice.frontier)
            if order(choice.points[each].cost, ours.cost) <= 0
        )
        theirs = choice.points[better]
        how = (
            "same_cost"
            if not order(theirs.cost, ours.cost)
            else "same_effect"
            if not order(theirs.gain, ours.gain)
            else "both"
        )
        yield say(
            f"deterministic.dominated.{how}",
            strategy=terms.name(names[0]),
            better=terms.name(better),
        )


def claims(choice: Choice) -> dict[str, object]:
    return {
        "best": choice.best,
        "dominated": [*choice.standing("dominated"), *choice.standing("extended")],
    }


def _of_some(key: str, terms: Terms, strategies: list[str], **slots: str) -> Iterator[str]:
    if strategies:
        yield say(
            f"deterministic.{key}", count=len(strategies), others=terms.names(strategies), **slots
        )


def _alone(terms: Terms) -> str:
    (row,), scale, effect = (
        terms.choice.table,
        terms.subject.scale(),
        terms.comparison.record.effect,
    )
    slots = {
        "strategy": terms.comparator,
        "cost": terms.money(scale * (row["cost"] or 0)),
        "scope": terms.scope(),
    }
    if effect is None:
        return say("deterministic.alone_cost", where=terms.where, **slots)
    return say(
        "deterministic.alone",
        where=terms.where,
        effect=terms.amount_of(effect, scale * (row["effect"] or 0)),
        **slots,
    )


def _without_a_comparison(terms: Terms) -> Iterator[str]:
    subject = terms.subject
    outcome = next((name for name in key_outcomes(terms) if subject.elements(name) == [()]), None)
    if outcome is None:
        yield say("deterministic.no_figure")
        return
    record, scope = (
        terms.model.outcomes[outcome].record,
        terms.scope(totals=subject.is_total(outcome)),
    )
    levels = {each: subject.told(outcome, each) or 0 for each in sorted(terms.model.strategies)}
    ranked = sorted(levels, key=levels.__getitem__, reverse=record.better == "higher")
    amounts = {each: terms.amount_of(outcome, levels[each]) for each in ranked}
    if terms.is_money(outcome):  # an amount of money does not say what it is
        named = terms.label.quoted("outcome", outcome)
        amounts[ranked[0]] = say(
            "deterministic.of_outcome", amount=amounts[ranked[0]], outcome=named
        )
    key = (
        "alone"
        if len(levels) == 1
        else "alike"
        if len(set(levels.values())) == 1
        else record.better
    )
    yield say(
        f"deterministic.outcome_{key}",
        where=terms.where,
        strategy=terms.name(ranked[0]),
        amount=amounts[ranked[0]],
        scope=scope,
    )
    if key == record.better:
        for each in dict.fromkeys(
            [*ranked[1:3], *[subject.comparator] * (subject.comparator != ranked[0])]
        ):
            yield say(
                "deterministic.outcome_other", strategy=terms.name(each), amount=amounts[each]
            )
        yield say("deterministic.no_comparison")
