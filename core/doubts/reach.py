"""Where a cohort's people can be, and when, judged from its branches alone."""

from dataclasses import dataclass

from core.dynamics.chain import Chain


@dataclass(frozen=True)
class Reach:
    at_first: set[str]
    """The states that can hold people in cycle 0."""
    entered_by: dict[str, int]
    """For each state that can hold people after that, the first cycle in which it can."""
    events: set[str]
    """Those that anyone can pass through."""


def reach_of(chain: Chain, cycles: int) -> Reach:
    (passed, at_first), (on_the_way, joined) = chain.after(chain.start), chain.after(chain.inflow)
    events = {each.name for each in (*passed, *on_the_way)}
    entered_by, leaving = dict.fromkeys(joined, 1), at_first | joined
    for cycle in range(1, cycles + 1):
        following = [chain.after(chain.states[name]) for name in leaving]
        events.update(event.name for passed, _ in following for event in passed)
        leaving = set[str]().union(*(states for _, states in following)) - entered_by.keys()
        if not leaving:
            break
        entered_by |= dict.fromkeys(leaving, cycle)
    return Reach(at_first, entered_by, events)
