"""After the answer for all, how it stands in the groups."""

from collections.abc import Iterator

from core.scenario.dimensions import OVERALL
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say
from reports.words.numbers import short

FIRST = 3


def among_groups(terms: Terms, strategy: str) -> Iterator[str]:
    subject = terms.subject
    is_for_all = subject.group in (OVERALL, terms.model.scenario.presentation.group)
    if not (is_for_all and terms.has_effect and len(terms.model.dimensions["group"].summed) > 1):
        return
    rows = {group: Choice(subject.base_comparisons(group)).rows[strategy] for group in terms.groups}
    if terms.threshold is not None:
        count = sum(row["net_benefit"] > 0 for row in rows.values())
        yield say(
            f"groups.{'all' if count == len(rows) else 'some' if count else 'none'}",
            strategy=terms.name(strategy),
            comparator=terms.comparator,
            count=count,
            all=f"{len(rows):,}",
            groups=terms.group_noun,
            everyone=terms.everyone(len(rows)),
        )
    prices = {
        group: row["icer"] for group, row in rows.items() if row["verdict"] == "more_for_more"
    }
    ranked = sorted(prices, key=prices.__getitem__)
    is_all_priced = not any(row["verdict"] == "dominant" for row in rows.values())
    if (
        is_all_priced
        and len(ranked) > FIRST
        and short(prices[ranked[FIRST - 1]]) != short(prices[ranked[FIRST]])
    ):
        yield say(
            "groups.cheapest", each=terms.measure.each, groups=terms.group_names(ranked[:FIRST])
        )
