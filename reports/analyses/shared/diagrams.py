"""A model's structure as a picture."""

from core.dynamics.chain import Chain
from reports.analyses.shared.terms import Terms
from reports.charts.frame import (
    Heading,
    Spec,
    message,
)
from reports.charts.networks import Branch, flow_chart, tree_chart
from reports.words.catalogue import listed, say
from reports.words.labels import printable, quoted

FEW_STATES, MOST_STATES, MOST_BRANCHES = 4, 24, 60


def diagram(terms: Terms, width: int) -> Spec:
    if terms.model.cohort is None:
        return message(say("nothing_to_draw"), width)
    chain, label = terms.model.cohort.chain, terms.label
    if terms.model.cohort.horizon.cycles == 0:
        left = [MOST_BRANCHES]
        root = Branch("", _branches(terms, chain, chain.start.open_targets, left))
        note = "The tree is too large to draw whole." * (left[0] < 0)
        return tree_chart(
            Heading(say("charts.tree"), say("charts.tree_subtitle"), note), root, width
        )
    states = list(chain.markov.states)
    moves = {
        label.of("state", name): [
            label.of("state", each) for each in states if each in chain.after(chain.states[name])[1]
        ]
        for name in states[:MOST_STATES]
    }
    if chain.markov.movement == "share":
        return _partition(terms, chain, width)
    title = say("charts.diagram" if len(states) > 1 else "charts.diagram_one", count=len(states))
    note = say("charts.first_of", shown=MOST_STATES, all=len(states)) * (len(states) > MOST_STATES)
    # In a large model, the arrows from everywhere to the dead would hide the rest.
    ends = [name for name, targets in moves.items() if set(targets) <= {name}]
    common = [
        end
        for end in ends
        if all(end in targets for name, targets in moves.items() if name not in ends)
    ]
    if common and len(moves) > FEW_STATES:
        moves = {
            name: [each for each in targets if each not in common]
            for name, targets in moves.items()
        }
        note = f"{say('charts.from_anywhere', states=listed(map(quoted, common)))} {note}".rstrip()
    is_continuous = chain.markov.movement == "rates"
    if is_continuous:  # staying is no move
        moves = {
            name: [each for each in targets if each != name] for name, targets in moves.items()
        }
    if joined := [
        label.quoted("state", each) for each in states if each in chain.after(chain.inflow)[1]
    ]:
        note = f"{say('charts.inflow', states=listed(joined))} {note}".rstrip()
    subtitle = say("charts.rates_subtitle" if is_continuous else "charts.diagram_subtitle")
    return flow_chart(Heading(title, subtitle, note), moves, width)


def _partition(terms: Terms, chain: Chain, width: int) -> Spec:
    """Curves say nothing of moves, so it has no arrows: each state stands beside its formula."""
    states = list(chain.markov.states.items())
    leaves = [
        Branch(terms.label.of("state", name), [Branch(printable(str(each.share)), [])])
        for name, each in states[:MOST_STATES]
    ]
    note = say("charts.first_of", shown=MOST_STATES, all=len(states)) * (len(states) > MOST_STATES)
    heading = Heading(
        say("charts.partition", count=len(states)), say("charts.partition_subtitle"), note
    )
    return tree_chart(heading, Branch("", leaves), width)


def _branches(terms: Terms, chain: Chain, names: list[str], left: list[int]) -> list[Branch]:
    """`left` counts down the branches that may still be drawn. A sure step to a leaf is no branch."""
    found = []
    for name in names:
        left[0] -= 1
        if left[0] >= 0:
            after = chain.events[name].open_targets if name in chain.events else []
            is_end = len(after) == 1 and after[0] not in chain.events
            found.append(
                Branch(
                    terms.label.of("state", name),
                    [] if is_end else _branches(terms, chain, after, left),
                )
            )
    return found
