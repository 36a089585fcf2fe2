"""The `markov` block as written: its places, where each leads, and whether that is sound."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from core.dynamics.kinds import misplaced_keys
from core.formulas.graph import union
from core.formulas.scope import Parsed, Scope
from core.problems import did_you_mean, listing, pointer, unknown
from core.scenario.dimensions import Dimension, check_elements
from core.scenario.markov import Event, Markov, State
from core.scenario.schema import Scenario

Written = Mapping[str, str | float]


@dataclass(frozen=True, eq=False)
class Place:
    """A state, an event, the start or the inflow. Entries are sorted, so that key order changes no sum.

    Branches are chances. But with `rates`, those of a state are rates, and those of the start and the
    inflow are amounts; and with `share`, the start's are the shares at every time.
    """

    name: str
    title: str
    branches_at: str
    branches: dict[str, Parsed]
    rest: str | None
    rewards: dict[str, Parsed] = field(default_factory=dict)
    rewards_at_start: dict[str, Parsed] = field(default_factory=dict)
    rewards_at_end: dict[str, Parsed] = field(default_factory=dict)

    @property
    def targets(self) -> list[str]:
        return list(self.branches) if self.rest is None else [*self.branches, self.rest]

    @property
    def formulas(self) -> list[Parsed]:
        parts = (self.branches, self.rewards, self.rewards_at_start, self.rewards_at_end)
        return [formula for part in parts for formula in part.values()]

    @property
    def open_targets(self) -> list[str]:
        """Without those whose probability is written as 0."""
        return [
            target
            for target in self.targets
            if target == self.rest or not self.branches[target].is_zero
        ]


@dataclass(frozen=True, kw_only=True)
class Chain:
    markov: Markov
    start: Place
    states: dict[str, Place]
    events: dict[str, Place]
    """Each before those that it leads to."""
    discounts: dict[str, Parsed]
    """By outcome."""
    inflow: Place
    by: tuple[Dimension, ...]
    mix: Parsed | None
    ageing: Parsed | None

    @property
    def places(self) -> list[Place]:
        return [self.start, self.inflow, *self.states.values(), *self.events.values()]

    @property
    def formulas(self) -> list[Parsed]:
        in_places = [formula for place in self.places for formula in place.formulas]
        return [*in_places, *self.discounts.values(), *filter(None, (self.mix, self.ageing))]

    @cached_property
    def leads_to(self) -> dict[str, set[str]]:
        """For each state and event, every one that can follow it within a cycle."""
        found: dict[str, set[str]] = {}
        for place in (*reversed(self.events.values()), *self.states.values()):
            further = (found.get(each, ()) for each in place.targets if each in self.events)
            found[place.name] = set(place.targets).union(*further)
        return found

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
        return {name for formula in self.formulas for name in formula.uses}


def read_chain(scenario: Scenario, markov: Markov, scope: Scope, gone: set[str]) -> Chain:
    """`gone` names what was taken out for its shape, and so is not missing by a second mistake."""
    report = scope.report
    check_elements(markov.states, "/markov/states", report)
    check_elements(markov.events, "/markov/events", report)
    for name in markov.events.keys() & markov.states.keys():
        report.error(pointer("markov", "events", name), f"'{name}' is also a state. Rename one.")
    report.add(misplaced_keys(scenario, markov, gone))
    reader = _PlaceReader(scenario, markov, scope, gone)
    states = {name: reader.state(name, each) for name, each in sorted(markov.states.items())}
    events = {name: reader.event(name, each) for name, each in sorted(markov.events.items())}
    discounts = {
        name: scope.parse(each.discount, pointer("outcomes", name, "discount"), "the discount rate")
        for name, each in scenario.outcomes.items()
        if each.formula is None and each.discount is not None
    }
    return Chain(
        markov=markov,
        start=reader.start(),
        states=states,
        events=_in_order(events, scope),
        discounts=discounts,
        inflow=reader.amounts("inflow", "/markov/inflow", markov.inflow, "the inflow to"),
        by=union(
            scope.dimensions[name]
            for name in markov.by
            if name in scope.dimensions and name in scenario.dimensions
        ),
        mix=None if markov.mix is None else scope.parse(markov.mix, "/markov/mix", "'mix'"),
        ageing=scope.parse(markov.ageing.rate, "/markov/ageing/rate", "the rate of ageing")
        if markov.ageing
        else None,
    )


@dataclass
class _PlaceReader:
    scenario: Scenario
    markov: Markov
    scope: Scope
    gone: set[str]

    def start(self) -> Place:
        at, written = "/markov/start", self.markov.start
        if self.markov.movement == "share":
            return self._shares()
        if written is None:
            return Place("start", "the start", at, {}, None)
        if self.markov.movement == "rates" and written:
            return self.amounts("start", at, written, "the starting amount in")
        return self._chances("start", "the start", at, written)

    def state(self, name: str, written: State) -> Place:
        at, title = pointer("markov", "states", name), f"state '{name}'"
        if written.rates is not None and written.next is None:
            rates = self.amounts(name, f"{at}/rates", written.rates, f"the rate from {title} to")
            place = replace(rates, title=title, rest=name)
        else:
            place = self._chances(name, title, f"{at}/next", written.next or {name: "rest"})
        return replace(
            place,
            rewards=self._rewards(written.rewards, f"{at}/rewards", title),
            rewards_at_start=self._rewards(
                written.rewards_at_start, f"{at}/rewards_at_start", title
            ),
            rewards_at_end=self._rewards(written.rewards_at_end, f"{at}/rewards_at_end", title),
        )

    def event(self, name: str, written: Event) -> Place:
        at, title = pointer("markov", "events", name), f"event '{name}'"
        place = self._chances(name, title, f"{at}/next", written.next)
        return replace(place, rewards=self._rewards(written.rewards, f"{at}/rewards", title))

    def amounts(self, name: str, at: str, written: Written, called: str) -> Place:
        """Rates or people, which need not sum to anything."""
        self._check_targets(at, written)
        for target in _rests(written):
            detail = (
                "Rates and amounts do not sum to 1, so none is 'rest'. Those who do not leave stay."
            )
            self.scope.report.error(
                at + pointer(target), f"{detail} Remove it, or give it a value."
            )
        return Place(name, f"the {name}", at, self._branches(at, written, called), None)

    def _chances(self, name: str, title: str, at: str, written: Written) -> Place:
        self._check_targets(at, written)
        if not written:
            detail = f"Nothing follows {title}. Say which states or events it leads to."
            self.scope.report.error(at, detail)
        branches = self._branches(at, written, f"the probability from {title} to")
        return Place(name, title, at, branches, self._rest(written, lambda to: at + pointer(to)))

    def _shares(self) -> Place:
        def at(state: str) -> str:
            return pointer("markov", "states", state, "share")

        states = self.markov.states.items()
        written = {name: each.share for name, each in states if each.share is not None}
        shares = {
            name: self.scope.parse(formula, at(name), f"the share in '{name}'")
            for name, formula in sorted(written.items())
            if name not in _rests(written)
        }
        return Place("start", "the shares", "/markov/states", shares, self._rest(written, at))

    def _branches(self, at: str, written: Written, called: str) -> dict[str, Parsed]:
        rests = _rests(written)
        return {
            target: self.scope.parse(formula, at + pointer(target), f"{called} '{target}'")
            for target, formula in sorted(written.items())
            if target not in rests
        }

    def _rest(self, written: Written, at: Callable[[str], str]) -> str | None:
        if len(rests := _rests(written)) > 1:
            detail = (
                f"{listing(rests)} are each 'rest', but just one can be. Give the others a value."
            )
            self.scope.report.error(at(rests[1]), detail)
        return next(iter(rests), None)

    def _check_targets(self, at: str, written: Written) -> None:
        states, events = self.markov.states, self.markov.events
        for target in written:
            if target not in states and target not in events and target not in self.gone:
                detail = unknown("state or event", target, sorted([*states, *events]))
                self.scope.report.error(at + pointer(target), detail)

    def _rewards(self, written: Written, at: str, title: str) -> dict[str, Parsed]:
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


def _rests(written: Written) -> list[str]:
    return [target for target, formula in written.items() if str(formula).strip() == "rest"]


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
