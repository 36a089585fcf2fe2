"""What an answer rests on, in a few lines: for whom, whose costs, over what time, and what was changed."""

from core.doubts.measuring import outcomes_behind
from core.editing.history import is_wording
from core.problems import AvertedError
from core.results import Descent
from reports.analyses.shared.against import basis_sentence, key_outcomes, who, whose_costs
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import listed, say
from reports.words.labels import in_a_sentence, printable, quoted
from reports.words.numbers import percent


def basis_lines(terms: Terms, group: str) -> dict[str, str]:
    lines = {
        "Compared": _compared(terms),
        "For": who(terms, group),
        "Costs": _costs(terms),
        "Threshold": (ratio := _threshold(terms)) and say("basis.threshold", ratio=ratio),
        "Period": _period(terms),
        "Figures": _figures(terms),
        "Inputs": changed_line(terms.subject.origin) or say("basis.unchanged"),
    }
    return {name: text[:1].upper() + text[1:] for name, text in lines.items() if text}


def basis_sentences(terms: Terms, group: str) -> list[str]:
    """Those that close an answer."""
    inputs = (
        say("basis.input", input=terms.input_name(address), value=value)
        for address, value in _key_inputs(terms).items()
    )
    return [*inputs, *basis_sentence(terms, group)]


def basis_in_short(terms: Terms, finding: str) -> list[str]:
    """Without what the finding itself says."""
    origin, threshold = terms.subject.origin, _threshold(terms)
    compared, period = _compared(terms), _period(terms)
    if terms.subject.comparison and (compared is None or terms.name(terms.strategy) in finding):
        is_told = terms.comparator in finding or terms.strategy is None
        compared = None if is_told else say("basis.in_short.against", comparator=terms.comparator)
    phrases = [
        _figures(terms),
        compared,
        _costs(terms),
        threshold and threshold not in finding and say("basis.in_short.threshold", ratio=threshold),
        in_a_sentence(period) if period != say("basis.no_period") else None,
        *(
            say("basis.in_short.input", input=terms.label.of("parameter", address), value=value)
            for address, value in _key_inputs(terms).items()
        ),
        _changed_in_short(origin),
    ]
    return [each for each in phrases if isinstance(each, str) and each]


def _changed_in_short(origin: Descent) -> str:
    if count := origin["changed_inputs"]:
        return say("basis.in_short_changed", count=count)
    parts = {
        each["pointer"].rpartition("/")[2] for each in origin["others"] if not is_wording(each)
    }
    key = (
        "threshold_changed"
        if parts == {"threshold"}
        else "otherwise_changed"
        if parts
        else "unchanged"
    )
    return say(f"basis.in_short.{key}")


def _key_inputs(terms: Terms) -> dict[str, str]:
    """The value of each, by its address."""
    return {
        address: terms.input_value(address, cell.value)
        for address in terms.model.scenario.presentation.key_inputs
        if (cell := terms.model.inputs.cell_at(address))
    }


def changed_line(origin: Descent) -> str:
    """Empty if nothing was."""
    count, title = origin["changed_inputs"], quoted(printable(origin["title"]))
    if not (count or origin["inputs"] or origin["others"]):
        return ""
    return (
        say("basis.changed", count=count, title=title)
        if count
        else say("basis.otherwise_changed", title=title)
    )


def _compared(terms: Terms) -> str | None:
    """Whose the figures are, as the best strategy need not be the one in question."""
    if terms.strategy is None or terms.subject.analysis["type"] not in (
        "deterministic",
        "psa",
        "budget",
    ):
        return None
    return say("basis.compared", strategy=terms.name(terms.strategy), comparator=terms.comparator)


def _costs(terms: Terms) -> str | None:
    comparison, year = terms.subject.comparison, terms.model.scenario.price_year
    if comparison is None:
        return None
    costs = whose_costs(terms) or terms.label.of("outcome", comparison.record.cost)
    if costs.casefold() in ("cost", "costs"):
        money = terms.money.unit
        return say("basis.of_year", money=money, year=year) if money and year else money
    if not terms.money.unit:
        return costs
    return say(
        "basis.money_of_year" if year else "basis.money",
        costs=costs,
        money=terms.money.unit,
        year=year,
    )


def _threshold(terms: Terms) -> str | None:
    subject = terms.subject
    if subject.is_about_outcomes or subject.analysis["type"] in ("audit", "budget", "scale_up"):
        return None
    threshold = subject.analysis.get("threshold", terms.threshold)
    return None if threshold is None else terms.ratio(threshold)


def _period(terms: Terms) -> str:
    model, options = terms.model, terms.subject.analysis
    if options["type"] == "budget":
        return say("basis.undiscounted", period=say("nouns.years", count=options["years"]))
    stated = model.scenario.presentation.period and printable(model.scenario.presentation.period)
    if model.cohort is None or terms.horizon is None:
        return stated or say("basis.one_passage" if model.cohort else "basis.no_period")
    record = terms.subject.comparison and terms.subject.comparison.record
    names = list(filter(None, (record.cost, record.effect))) if record else list(model.outcomes)[:1]
    rates, period = [_rates(terms, name) for name in names], terms.horizon
    counts = [
        name
        for name in key_outcomes(terms)
        if name not in names and model.outcomes[name].record.additive
    ]
    if any(map(any, rates)) and counts and not any(any(_rates(terms, name)) for name in counts):
        return say("basis.counts_undiscounted", period=_discounted(period, rates))
    return _discounted(period, rates)


def _discounted(period: str, rates: list[set[float]]) -> str:
    if any(len(each) > 1 for each in rates):
        return say("basis.discounted_unevenly", period=period)
    cost, effect = max(rates[0], default=0), max(rates[-1], default=0)
    if cost != effect:
        return say(
            "basis.discounted_apart", period=period, cost=percent(cost), effect=percent(effect)
        )
    return say(
        "basis.discounted" if cost else "basis.undiscounted", period=period, rate=percent(cost)
    )


def _rates(terms: Terms, outcome: str) -> set[float]:
    """The yearly rates of the rewards behind an outcome. Two stand for any that vary."""
    model, rates = terms.model, set()
    for name in outcomes_behind(model, [outcome]):
        if model.outcomes[name].record.formula is not None:
            continue
        written = model.outcomes[name].record.discount
        try:
            rates.add(model.constant(written, "") if written is not None else 0.0)
        except AvertedError:  # it varies with time, strategy or group
            return {0, 1}
    return rates


def _figures(terms: Terms) -> str:
    options, variants = terms.subject.analysis, terms.subject.result["provenance"]["variants"]
    figures = say("basis.base_case")
    if (
        options.get("iterations")
        and options["type"] not in ("evppi", "evsi")
        and terms.model.inputs.uncertain
    ):
        figures = say(
            "basis.with_draws", level=percent(options["level"]), count=options["iterations"]
        )
    labels = [
        *map(printable, terms.model.scenario.presentation.built_in),
        *(terms.label.of("variant", each) for each in variants),
    ]
    names = listed(map(quoted, labels))
    return (
        say("basis.with_variants", figures=figures, variants=f"with {names}") if labels else figures
    )
