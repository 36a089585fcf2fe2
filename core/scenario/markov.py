"""The shape of the `markov` block: states, and the three ways in which people come to be in them."""

from typing import Literal

from pydantic import Field

from core.scenario.base import Formula, Record, Strict, Whole

Correction = Literal["half_cycle", "start", "end", "life_table", "simpson", "all"]
EventTiming = Literal["start", "middle", "end"]
Movement = Literal["next", "rates", "share"]
"""The key of a state that says how people move: by chances, by rates, or along survival curves."""


class State(Record):
    """Where people rest between cycles."""

    rewards: dict[str, Formula] = Field(
        default={},
        description="By outcome, per cycle spent, or per year by `rewards_per`. In a tree, once.",
    )
    rewards_at_start: dict[str, Formula] = Field(
        default={},
        description="By outcome, earned in full by those in it as each cycle starts, whatever the correction.",
    )
    rewards_at_end: dict[str, Formula] = Field(
        default={},
        description="By outcome, earned once by those in it when the last cycle has ended.",
    )
    next: dict[str, Formula] | None = Field(
        default=None,
        description="The probability of each state or event; one may be `rest`. None: absorbing.",
    )
    rates: dict[str, Formula] | None = Field(
        default=None,
        description="In place of `next`, in continuous time: the rate to each state or event, per person per year.",
    )
    share: Formula | None = Field(
        default=None,
        description="In place of `next`, for partitioned survival: the share in it at `time`; one may be `rest`.",
    )
    max_state_time: Whole | None = Field(
        default=None, ge=0, description="The value at which `state_time` stops."
    )


class Event(Record):
    """A branch of a chance tree, passed through within a cycle."""

    rewards: dict[str, Formula] = Field(default={}, description="By outcome, per passage.")
    next: dict[str, Formula] = Field(
        description="The probability of each state or event; one may be `rest`."
    )


class Clock(Record):
    """The cycles completed without a break in any of some states. It is 0 on entry, and outside them."""

    states: list[str] = Field(min_length=1, description="Those in which it runs.")
    max: Whole | None = Field(default=None, ge=0, description="The value at which it stops.")


class Counter(Record):
    """A person's passages through some events, in earlier cycles."""

    events: list[str] = Field(min_length=1, description="Those that it counts.")
    max: Whole = Field(ge=0, description="The value at which it stops.")


class Ageing(Strict):
    """Moves people to the next element of a dimension. The last keeps its own."""

    along: str = Field(description="One of the dimensions in `by`.")
    rate: Formula = Field(description="Per person per year: 1 over the width of an age band.")


class Markov(Strict):
    """People who move between states. With no cycles it is a decision tree."""

    cycles: Formula = Field(description="How many cycles the model runs.")
    cycle_years: Formula = Field(default=1, description="The length of a cycle in years.")
    correction: Correction = Field(default="half_cycle", description="How state rewards add up.")
    rewards_per: Literal["cycle", "year"] = Field(
        default="cycle",
        description="The time for which a state's `rewards` are the amount. With `rates`, always a year.",
    )
    event_timing: EventTiming = Field(
        default="middle", description="The point in its cycle at which an event is discounted."
    )
    start: dict[str, Formula] | None = Field(
        default=None,
        description="The share who begin in each state or event; with `rates`, any amount. None with `share`.",
    )
    states: dict[str, State] = Field(min_length=1, description="Where people rest, by name.")
    events: dict[str, Event] = Field(default={}, description="What they pass through, by name.")
    by: list[str] = Field(default=[], description="Dimensions by which each state is kept apart.")
    mix: Formula | None = Field(
        default=None, description="The share of people in each element of `by`. Not with `rates`."
    )
    clocks: dict[str, Clock] = Field(default={}, description="Names for time spent. With `next`.")
    counters: dict[str, Counter] = Field(
        default={}, description="Names for counts of past events. With `next`."
    )
    inflow: dict[str, Formula] = Field(
        default={}, description="New people a year, to each state or event. With `rates`."
    )
    ageing: Ageing | None = Field(default=None, description="With `rates` and `by`.")
    steps: Whole | None = Field(
        default=None,
        ge=1,
        le=10**9,
        description="The solver's steps to a cycle, with `rates`. None: enough for six digits.",
    )
    flows: bool = Field(default=False, description="The default of a base case's option `flows`.")

    @property
    def movement(self) -> Movement:
        """That which most states have, so that a stray key is the one that is blamed."""
        keys: list[Movement] = ["next", "rates", "share"]
        counts = {
            key: sum(getattr(each, key) is not None for each in self.states.values())
            for key in keys
        }
        if not any(counts.values()):
            return "rates" if self.inflow or self.ageing else "next"
        return max(keys, key=counts.__getitem__)

    @property
    def rewards_are_yearly(self) -> bool:
        return self.rewards_per == "year" or self.movement == "rates"

    @property
    def rewarded(self) -> set[str]:
        """The outcomes that some state or event rewards."""
        states, events = self.states.values(), self.events.values()
        return set[str]().union(
            *(state.rewards | state.rewards_at_start | state.rewards_at_end for state in states),
            *(event.rewards for event in events),
        )

    @property
    def has_leaves(self) -> bool:
        """Whether no state leads anywhere, so that with no cycles they are a tree's leaves."""
        return not any(state.next for state in self.states.values())
