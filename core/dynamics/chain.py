"""The `markov` block as written: its places, where each leads, and whether that is sound."""

from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter

from core.formulas.scope import Parsed, Scope
from core.problems import did_you_mean, listing, pointer, unknown
from core.scenario.dimensions import check_elements
from core.scenario.schema import Event, Markov, Scenario, State


@dataclass(frozen=True, eq=False)
class Place:
    """A state, an event or the start. Entries are sorted, so that key order changes no sum."""

    name: str
    title: str
    branches_at: str
    branches: dict[str, Parsed]
    rest: str | None
    rewards: dict[str, Parsed] = field(default_factory=dict)
    rewards_at_start: dict[str, Parsed] = field(default_factory=dict)

    @property
    def targets(self) -> list[str]:
        return list(self.branches) if self.rest is None else [*self.branches, self.rest]

    @property
    def formulas(self) -> list[Parsed]:
        return [*self.branches.values(), *self.rewards.values(), *self.rewards_at_start.values()]

    @property
    def open_targets(self) -> list[str]:
        """Without those whose probability is written as 0."""
        return [
            target
            for target in self.targets
            if target == self.rest or not self.branches[target].is_zero
        ]


@dataclass(frozen=True)
class Chain:
    markov: Markov
    start: Place
    states: dict[str, Place]
    events: dict[str, Place]
    """Each before those that it leads to."""
    discounts: dict[str, Parsed]
    """By outcome."""

    @property
    def places(self) -> list[Place]:
        return [self.start, *self.states.values(), *self.events.values()]

    def after(self, place: Place) -> tuple[list[Place], set[str]]:
        """The events through which those who leave a place can pass, and the states they can reach."""
        reached, events = set(place.open_targets), []
        for name, event in self.events.items():
            if name in reached:
                events.append(event)
                reached.update(event.open_targets)
        return events, reached & self.states.keys()

    @property
    def uses(self) -> set[str]:
        formulas = [formula for place in self.places for formula in place.formulas]
        return {name for formula in (*formulas, *self.discounts.values()) for name in formula.uses}


def read_chain(scenario: Scenario, markov: Markov, scope: Scope, gone: set[str]) -> Chain:
    """`gone` names what was taken out for its shape, and so is not missing by a second mistake."""
    report = scope.report
    check_elements(markov.states, "/markov/states", report)
    check_elements(markov.events, "/markov/events", report)
    for name in markov.events.keys() & markov.states.keys():
        report.error(pointer("markov", "events", name), f"'{name}' is also a state. Rename one.")
    reader = _PlaceReader(scenario, scope, {*markov.states, *markov.events}, gone)
    start = reader.place("start", "the start", "/markov/start", markov.start)
    states = {
        name: reader.node("state", name, each) for name, each in sorted(markov.states.items())
    }
    events = {
        name: reader.node("event", name, each) for name, each in sorted(markov.events.items())
    }
    discounts = {
        name: scope.parse(each.discount, pointer("outcomes", name, "discount"), "the discount rate")
        for name, each in scenario.outcomes.items()
        if each.formula is None and each.discount is not None
    }
    return Chain(markov, start, states, _in_order(events, scope), discounts)


@dataclass
class _PlaceReader:
    scenario: Scenario
    scope: Scope
    targets: set[str]
    gone: set[str]

    def node(self, kind: str, name: str, written: State | Event) -> Place:
        at, title = pointer("markov", f"{kind}s", name), f"{kind} '{name}'"
        if isinstance(written, Event):
            place = self.place(name, title, f"{at}/next", written.next)
        else:
            place = self.place(name, title, f"{at}/next", written.next or {name: "rest"})
            at_start = self._rewards(written.rewards_at_start, f"{at}/rewards_at_start", title)
            place = replace(place, rewards_at_start=at_start)
        return replace(place, rewards=self._rewards(written.rewards, f"{at}/rewards", title))

    def place(self, name: str, title: str, at: str, written: dict[str, str | float]) -> Place:
        report = self.scope.report
        for target in written:
            if target not in self.targets and target not in self.gone:
                detail = unknown("state or event", target, sorted(self.targets))
                report.error(at + pointer(target), detail)
        rests = [target for target, formula in written.items() if str(formula).strip() == "rest"]
        if not written:
            report.error(at, f"Nothing follows {title}. Say which states or events it leads to.")
        elif len(rests) > 1:
            detail = (
                f"{listing(rests)} are each 'rest', but just one can be. Give the others a value."
            )
            report.error(at + pointer(rests[1]), detail)
        branches = {
            target: self.scope.parse(
                formula, at + pointer(target), f"the probability from {title} to '{target}'"
            )
            for target, formula in sorted(written.items())
            if target not in rests
        }
        return Place(name, title, at, branches, rests[0] if rests else None)

    def _rewards(self, written: dict[str, str | float], at: str, title: str) -> dict[str, Parsed]:
        rewards = {}
        for outcome, formula in sorted(written.items()):
            where = at + pointer(outcome)
            self._check_rewarded(outcome, where)
            rewards[outcome] = self.scope.parse(
                formula, where, f"the reward '{outcome}' of {title}"
            )
        return rewards

    def _check_rewarded(self, name: str, at: str) -> None:
        outcomes = self.scenario.outcomes
        if name not in outcomes and name not in self.gone:
            mend = did_you_mean(name, outcomes) or " Add it to 'outcomes'."
            self.scope.report.error(at, f"There is no outcome '{name}' to reward.{mend}")
        elif name in outcomes and outcomes[name].formula is not None:
            detail = f"The outcome '{name}' has a formula, so this reward would not count."
            self.scope.report.error(at, f"{detail} Remove one of the two.")


def _in_order(events: dict[str, Place], scope: Scope) -> dict[str, Place]:
    following = {name: sorted(events.keys() & place.targets) for name, place in events.items()}
    try:
        last_first = list(TopologicalSorter(following).static_order())
    except CycleError as error:
        loop = error.args[1][::-1]
        scope.report.error(
            events[loop[0]].branches_at + pointer(loop[1]),
            f"The events {' -> '.join(loop)} form a loop, which would never end within a cycle. "
            "Lead one of them to a state.",
        )
        return events
    return {name: events[name] for name in reversed(last_first)}
