"""How sure are we? The best by mean net benefit, with the base case's figures and the draws' doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from core.economics.frontier import order
from core.model.model import Model
from core.results import Row
from reports.analyses.shared.against import Against, with_pronouns
from reports.analyses.shared.among_groups import among_groups
from reports.analyses.shared.best import (
    base_case_figures,
    base_case_sentences,
    claims,
    ranking_sentences,
    why_it_loses,
)
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.exhibits import has_effect, of_the_base_case
from reports.analyses.shared.information import evpi_chart, last_of_interest
from reports.analyses.shared.intervals import likely_cost, likely_effect, likely_levels
from reports.analyses.shared.tables import strategies_table, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Marker
from reports.charts.frame import Axis, Heading, Spec, message
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import say
from reports.words.numbers import full, percent, short

A_TENTH, MOST_LINES, MOST_ROWS = 0.1, 6, 12
WITH_DRAWS = ("plane", "strategies", "outcomes")


def finding(terms: Terms) -> Finding:
    found = _finding(terms)
    found = replace(found, sentences=_base_case_marked(terms, found.sentences))
    if _is_about_uncertainty(terms):
        found = replace(found, sentences=_sureness_first(terms, found.sentences))
    return replace(found, sentences=with_pronouns(found.sentences, terms.name(terms.strategy)))


def _means(terms: Terms) -> Choice:
    rows = terms.subject.rows("comparisons")
    if terms.past:
        at_threshold = (row for row in _ceac(terms) if row["threshold"] == terms.threshold)
        chances = {row["strategy"]: row["probability"] for row in at_threshold}
        rows = [row | {"probability": chances.get(row["strategy"])} for row in rows]
    return Choice(rows, terms.past)


def _ceac(terms: Terms) -> list[Row]:
    """A future's chance is that of beating its comparator, as a period that is past is no rival."""
    if not terms.past:
        return terms.subject.rows("ceac")
    return [
        row | {"strategy": name, "probability": chance}
        for row in terms.subject.rows("ceac", strategy=terms.strategy)
        if (beats := row.get("beats_comparator")) is not None
        for name, chance in ((terms.subject.comparator, 1 - beats), (terms.strategy, beats))
    ]


def _finding(terms: Terms) -> Finding:
    means, figures = _means(terms), base_case_figures(terms)
    chance = means.rows[means.best]["probability"] if means.best else None
    decision = claims(means) | {"probability": chance}
    if not terms.model.inputs.uncertain:
        return Finding([*base_case_sentences(terms), say("psa.nothing_drawn")], figures, decision)
    if terms.strategy is None or not means.rows:
        return Finding(base_case_sentences(terms), figures, decision)
    against = Against(terms, terms.strategy)
    doubt = [*_how_sure(terms, against, means), *_means_apart(terms, against, means)]
    names_no_best = means.best == terms.choice.best and (
        not means.best or terms.subject.chosen not in (None, means.best)
    )
    if chance is None and (names_no_best or terms.is_of_a_future):
        sentences = base_case_sentences(terms)
        return Finding([*sentences[:-1], *doubt, sentences[-1]], figures, decision)
    if terms.strategy in means.leaders and (lead := against.lead(terms.where)):
        opening = [*lead, _best_on_average(terms, means, chance, None)]
    else:
        opening = [_best_on_average(terms, means, chance, terms.where), *against.lead(None)]
    opening[1:1] = why_it_loses(terms, terms.choice) if means.best == terms.choice.best else []
    sentences = [*opening, *against.sentences(), *among_groups(terms, terms.strategy)]
    if terms.choice.best and terms.choice.best not in means.leaders and means.best:
        sentences.append(
            say(
                "psa.base_differs", best=terms.name(terms.choice.best), other=terms.name(means.best)
            )
        )
    if _ranking(means) == _ranking(terms.choice):
        ranking = list(ranking_sentences(terms, terms.choice))
    elif ranking := list(ranking_sentences(terms, means)):
        ranking = [" ".join([say("psa.by_means"), *ranking])]  # as one, so that no page parts them
    return Finding(list(dict.fromkeys([*sentences, *doubt, *ranking])), figures, decision)


def _ranking(choice: Choice) -> tuple[object, ...]:
    return claims(choice), choice.leaders, choice.best and set(choice.twins(choice.best))


def _base_case_marked(terms: Terms, sentences: Sequence[str]) -> Sequence[str]:
    """Where the draws turn a saving into a cost, or no change into one, what they belie says whose it is."""
    if terms.strategy not in (means := _means(terms).points):
        return sentences
    base, mean = terms.choice.points[terms.strategy], means[terms.strategy]
    if all(order(a, 0) == order(b, 0) for a, b in ((base.cost, mean.cost), (base.gain, mean.gain))):
        return sentences
    against = Against(terms, terms.strategy)
    its_own = {*base_case_sentences(terms), *against.lead(None), *against.sentences()}
    its_own.discard(say("deterministic.no_threshold"))
    return [
        say("psa.in_the_base_case", sentence=each)
        if each in its_own and before not in its_own
        else each
        for before, each in pairwise(["", *sentences])
    ]


def _is_about_uncertainty(terms: Terms) -> bool:
    return terms.subject.view.get("about") == "uncertainty"


def _sureness_first(terms: Terms, sentences: Sequence[str]) -> list[str]:
    """For someone who has read the finding, and now asks how sure it is."""
    means = _means(terms)
    if not (terms.model.inputs.uncertain and terms.strategy and means.rows):
        return [*islice(likely_levels(terms), 2), *sentences]
    against = Against(terms, terms.strategy)
    chance = means.rows[means.best]["probability"] if means.best else None
    first = [] if chance is None else [_best_on_average(terms, means, chance, terms.where)]
    first += (effect := likely_effect(terms, against, None if first else terms.where))
    first += likely_cost(terms, against, None if first else terms.where, after_effect=bool(effect))
    first += [*_how_sure(terms, against, means), *_means_apart(terms, against, means)]
    told = {*first, _best_on_average(terms, means, chance, None)}
    return [*first, *(each for each in sentences if each not in told)]


def _best_on_average(terms: Terms, means: Choice, chance: float | None, where: str | None) -> str:
    slots = {"where": where, "best": terms.name(means.best)}
    if chance is None:
        return say("psa.dominant" if means.best else "psa.not_dominant", **slots)
    if terms.threshold is None:
        return say(
            "psa.cheapest_always" if chance == 1 else "psa.cheapest",
            chance=percent(chance),
            **slots,
        )
    key = (
        "best_by_saving"
        if means.points[means.best or ""].gain < 0
        else "best_always"
        if chance == 1
        else "best"
        if chance
        else "best_never"
    )
    return say(
        f"psa.{key}", chance=percent(chance), threshold=terms.ratio(terms.threshold), **slots
    )


def _how_sure(terms: Terms, against: Against, means: Choice) -> Iterator[str]:
    chances = {
        name: row["probability"]
        for name, row in means.rows.items()
        if row["probability"] is not None
    }
    likeliest = max(chances, key=chances.__getitem__, default=None)
    if likeliest and means.best and chances[likeliest] > chances[means.best]:
        yield say("psa.likelier", other=terms.name(likeliest), chance=percent(chances[likeliest]))
    is_told = len(means.rows) == 2 or terms.threshold is None
    if (
        not is_told
        and (chance := _beats_comparator(terms, against.strategy, terms.threshold)) is not None
        and chance != chances.get(against.strategy)
    ):
        key = "beats_always" if chance == 1 else "beats" if chance else "beats_never"
        yield say(
            f"psa.{key}",
            strategy=terms.name(against.strategy),
            comparator=terms.comparator,
            chance=percent(chance),
        )
    name = terms.name(against.strategy)
    level, record = percent(terms.subject.analysis["level"]), terms.comparison.record
    effect = against.interval(record.effect) if record.effect else None
    if effect and effect[0] < 0 < effect[1]:
        yield say("psa.effect_unsure", strategy=name, level=level)
    elif (
        effect
        and effect[0] != effect[1]
        and terms.threshold is None
        and against.gain * terms.comparison.sign * sum(effect) > 0
    ):
        yield say(
            "psa.effect_sure" if against.gain > 0 else "psa.loss_sure", strategy=name, level=level
        )
    if (cost := against.interval(record.cost)) and cost[0] < 0 < cost[1]:
        chance = _beats_comparator(
            terms, against.strategy, 0
        )  # with health worth nothing, the better is the cheaper
        yield (
            say("psa.cost_unsure", strategy=name, level=level)
            if chance is None
            else say("psa.cost_unsure_chance", strategy=name, chance=percent(chance))
        )


def _beats_comparator(terms: Terms, strategy: str, threshold: float | None) -> float | None:
    rows = terms.subject.rows("ceac", strategy=strategy, threshold=threshold)
    return next((row.get("beats_comparator") for row in rows), None)


def _means_apart(terms: Terms, against: Against, means: Choice) -> Iterator[str]:
    mean, scale = means.points[against.strategy], terms.subject.scale()
    for key, base, drawn, told in (
        ("mean_cost", against.cost, scale * mean.cost, terms.money),
        ("mean_effect", against.gain, scale * mean.gain, terms.measure),
    ):
        if abs(drawn - base) > A_TENTH * abs(base):
            yield say(f"psa.{key}", base=short(base), mean=told(drawn))


def _curves(terms: Terms) -> dict[str, list[tuple[float, float]]]:
    """Of strategies that are the same in every draw, the first has their curve."""
    twins = {row["strategy"] for row in terms.subject.rows("comparisons") if row.get("same_as")}
    curves: dict[str, list[tuple[float, float]]] = {}
    for row in _ceac(terms):
        if row["strategy"] not in twins:
            curves.setdefault(row["strategy"], []).append((row["threshold"], row["probability"]))
    told = (_means(terms).best, terms.strategy)
    highest = sorted(
        curves, key=lambda name: (name not in told, -max(chance for _, chance in curves[name]))
    )[:MOST_LINES]
    last = last_of_interest(terms)
    return {
        name: sorted(each for each in points if each[0] <= last)
        for name, points in curves.items()
        if name in highest
    }


def _curve_name(terms: Terms, strategy: str) -> str:
    twins = [
        row["strategy"]
        for row in terms.subject.rows("comparisons")
        if row.get("same_as") == strategy
    ]
    return " = ".join(terms.label.of("strategy", each) for each in (strategy, *twins[:2]))


def ceac_chart(terms: Terms, width: int) -> Spec:
    if not terms.has_effect or not (curves := _curves(terms)):
        return message(say("nothing_to_draw"), width)
    means, markers = _means(terms), []
    if terms.threshold is not None and means.best:
        chance = percent(means.rows[means.best]["probability"])
        title = say(
            "psa.ceac_title",
            threshold=terms.ratio(terms.threshold),
            best=terms.name(means.best),
            chance=chance,
        )
        markers.append(Marker(terms.threshold, say("charts.threshold")))
    else:
        first = max(curves, key=lambda name: curves[name][0][1])
        last = max(curves, key=lambda name: curves[name][-1][1])
        title = say(
            "psa.ceac_title_same" if first == last else "psa.ceac_title_open",
            best=terms.name(first),
            last=terms.name(last),
        )
    series = [
        Series(_curve_name(terms, name), terms.colour(name), points)
        for name, points in curves.items()
    ]
    x_axis = Axis(say("charts.threshold_axis", ratio=terms.ratio_unit), is_exact=True)
    return line_chart(
        Heading(
            title,
            say("psa.ceac_subtitle"),
            say("psa.ceac_some", count=MOST_LINES)
            * (len(terms.model.strategies) > MOST_LINES == len(curves)),
        ),
        series,
        x_axis,
        Axis(show=percent),
        width,
        markers=markers,
        reach=[1],
    )


def ceac_table(terms: Terms) -> Table:
    curves = {name: dict(points) for name, points in _curves(terms).items()}
    thresholds = list(next(iter(curves.values()), ()))
    every = 1 + len(thresholds) // MOST_ROWS
    some = [
        each for at, each in enumerate(thresholds) if at % every == 0 or each == terms.threshold
    ]
    rows = [[full(each, 3), *(percent(curve[each]) for curve in curves.values())] for each in some]
    header = [
        say("charts.threshold_axis", ratio=terms.ratio_unit),
        *(_curve_name(terms, name) for name in curves),
    ]
    return without_empty_columns(
        header, rows, "The chance of being the best. The workbook has every threshold."
    )


def _means_differ(terms: Terms) -> bool:
    return terms.has_effect and _ranking(_means(terms)) != _ranking(terms.choice)


def means_table(terms: Terms) -> Table:
    return strategies_table(terms, _means(terms))


def exhibits(model: Model) -> dict[str, Exhibit]:
    def is_open(terms: Terms) -> bool:
        return terms.has_effect and terms.strategy is not None and bool(model.inputs.uncertain)

    ceac = Exhibit("How sure the choice is", ceac_chart, ceac_table, has_effect, is_open)
    base = [
        (name, each if name in WITH_DRAWS else each.unless(_is_about_uncertainty))
        for name, each in of_the_base_case(model).items()
    ]
    after_plane = 1 + next(at for at, (name, _) in enumerate(base) if name == "plane")
    evpi = replace(ceac, title="What it would be worth to be certain", draw=evpi_chart, table=None)
    evpi = evpi.unless(lambda terms: bool(terms.past))
    means = Exhibit(
        "The strategies, by the means of the draws",
        table=means_table,
        applies=has_effect,
        is_shown=_means_differ,
    )
    return dict(
        [*base[:after_plane], ("means", means), ("ceac", ceac), *base[after_plane:], ("evpi", evpi)]
    )


TELLING = Telling(finding=finding, exhibits=exhibits)
