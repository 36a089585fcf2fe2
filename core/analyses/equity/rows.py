"""The rows of the equity analysis's tables, from a distribution of health."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from core.analyses.shared.base_case import finite, plain
from core.analyses.shared.health_by_group import HealthByGroup
from core.arrays import Flags, Floats
from core.economics import inequality as measures
from core.economics.inequality import TIE, crossings, equally_distributed_equivalent
from core.economics.summaries import summarise
from core.economics.ties import precedence, to_comparator, twins, wins
from core.progress import Progress
from core.results import Row

AVERSION_STEPS, THRESHOLD_STEPS, THRESHOLD_SPAN = 500, 240, 1000
QUADRANTS = ("win_win", "win_lose", "lose_win", "lose_lose")
WORDS = np.array(["lose", "tie", "win"])

Rows = Iterator[tuple[str, Row]]
"""Each with the name of its table."""


@dataclass(frozen=True)
class Welfare:
    """The strategies as judged with one aversion. Arrays are (strategy, draw)."""

    of: HealthByGroup
    aversion: float

    @cached_property
    def tie(self) -> Floats:
        return np.asarray(TIE * abs((self.of.shares * self.of.baseline).sum(axis=0)))

    @cached_property
    def ede(self) -> Floats:
        return equally_distributed_equivalent(
            self.of.options.index, self.of.health, self.of.shares, self.aversion
        )

    @cached_property
    def inequality(self) -> Floats:
        mean = (self.of.shares * self.of.health).sum(axis=0)
        return measures.inequality(self.of.options.index, self.ede, mean)

    @property
    def gain(self) -> Floats:
        return np.asarray(self.of.people.sum(axis=0) * (self.ede - self.ede[self.of.comparator]))

    @property
    def best(self) -> Flags:
        return to_comparator(self.ede >= self.ede.max(axis=0) - self.tie, self.of.comparator)

    @cached_property
    def net_health(self) -> Floats:
        over = self.of.comparator
        return np.asarray((self.of.gain(over) - self.of.opportunity_cost(over)).sum(axis=0))

    @property
    def impact(self) -> Floats:
        return np.asarray(self.inequality[self.of.comparator] - self.inequality)

    def quadrants(self, strategy: int) -> list[str]:
        """For each draw."""
        health = _words(self.net_health / self.of.people.sum(axis=0), self.tie)
        equity = _words(self.impact, TIE if self.of.options.index == "atkinson" else self.tie)
        return list(
            np.strings.add(np.strings.add(health[strategy], "_"), equity[strategy]).tolist()
        )


def _words(difference: Floats, tie: Floats | float) -> np.typing.NDArray[np.str_]:
    return np.asarray(WORDS[1 + (difference > tie).astype(int) - (difference < -tie)])


def welfare_rows(base: HealthByGroup, aversions: list[float]) -> Rows:
    judged = [Welfare(base, aversion) for aversion in aversions]
    for at, strategy in enumerate(base.outcomes.model.strategies):
        for each in judged:
            place = {"strategy": strategy, "aversion": each.aversion}
            figures = _first_draw(at, ede=each.ede, inequality=each.inequality, ede_gain=each.gain)
            yield "welfare", place | figures | {"optimal": bool(each.best[at, 0])}
            if at != base.comparator:
                point = _first_draw(at, net_health=each.net_health, equity_impact=each.impact)
                yield "equity_plane", place | point | {"quadrant": each.quadrants(at)[0]}


def psa_rows(drawn: HealthByGroup, aversions: list[float], level: float) -> Rows:
    for aversion in aversions:
        judged = Welfare(drawn, aversion)
        gain, best = summarise(judged.gain, level), judged.best
        columns = {"ede_gain": gain.mean, "ede_gain_low": gain.low, "ede_gain_high": gain.high}
        order = precedence(drawn.outcomes.model.strategies, drawn.comparator)
        columns["probability"] = wins(best, twins([judged.ede], order, TIE)) / best.shape[1]
        for at, strategy in enumerate(drawn.outcomes.model.strategies):
            place = {"strategy": strategy, "aversion": aversion}
            yield (
                "welfare_psa",
                place | {name: plain(values[at]) for name, values in columns.items()},
            )
            if at != drawn.comparator:
                counts = Counter(judged.quadrants(at))
                for quadrant in dict.fromkeys([*QUADRANTS, *sorted(counts)]):
                    yield (
                        "quadrants",
                        place
                        | {"quadrant": quadrant, "probability": counts[quadrant] / counts.total()},
                    )


def distribution_rows(base: HealthByGroup) -> Rows:
    model, gain, forgone = (
        base.outcomes.model,
        base.gain(base.comparator),
        base.opportunity_cost(base.comparator),
    )
    columns = {
        "population": base.people,
        "baseline": base.baseline,
        "health_gain": gain,
        "opportunity_cost": forgone,
        "net_health": gain - forgone,
        "net_health_per_person": (gain - forgone) / base.people,
        "health": base.health,
    }
    figures = plain(np.concatenate(np.broadcast_arrays(*columns.values()), axis=-1))
    for group in np.argsort(base.positions):
        for strategy, values in zip(model.strategies, figures[group], strict=True):
            yield (
                "distribution",
                {
                    "group": base.groups[group],
                    "strategy": strategy,
                    **dict(zip(columns, values, strict=True)),
                },
            )


def inequality_rows(base: HealthByGroup, ranks: list[list[int]]) -> Rows:
    shares, by_strategy = base.shares.ravel(), base.health[..., 0].T
    curves = [measures.lorenz_curve(health, shares) for health in by_strategy]
    _, their_people, theirs = curves[base.comparator]
    tie = Welfare(base, 0).tie.item()
    for at, strategy in enumerate(base.outcomes.model.strategies):
        health, (order, people, cumulative) = by_strategy[at], curves[at]
        mean = float(shares @ health)
        per_mean = 1 / mean if mean > 0 else np.nan
        concentration, slope = (
            measures.ranked_indices(health, shares, ranks) if len(ranks) > 1 else (np.nan, np.nan)
        )
        yield (
            "inequality",
            {
                "strategy": strategy,
                "mean": mean,
                "gini": finite(measures.gini(health, shares)) if mean > 0 else None,
                "concentration_index": finite(concentration) if mean > 0 else None,
                "sii": finite(slope),
                "rii": finite(slope * per_mean),
            },
        )
        names = [None, *(base.groups[group] for group in order)]
        for group, share, height in zip(names, plain(people), plain(cumulative), strict=True):
            corner = {
                "population_share": share,
                "lorenz": finite(height * per_mean),
                "generalised_lorenz": height,
            }
            yield "lorenz", {"strategy": strategy, "group": group, **corner}
        if at != base.comparator:
            relative = measures.dominance(
                (people, cumulative * per_mean), (their_people, theirs / theirs[-1]), TIE
            )
            yield (
                "dominance",
                {
                    "strategy": strategy,
                    "lorenz": relative if mean > 0 and theirs[-1] > 0 else None,
                    "generalised_lorenz": measures.dominance(
                        (people, cumulative), (their_people, theirs), tie
                    ),
                },
            )


def break_even_rows(
    base: HealthByGroup,
    aversions: list[float],
    most: float,
    ranks: list[list[int]],
    progress: Progress,
) -> Rows:
    """Also gives the weights, and as rows of `warnings` says who is preferred where none cross."""
    strategies, index, tie = (
        base.outcomes.model.strategies,
        base.options.index,
        Welfare(base, 0).tie.item(),
    )
    shares, baseline, found = base.shares.ravel(), base.baseline.ravel(), []
    thresholds = base.threshold * np.geomspace(
        1 / THRESHOLD_SPAN, THRESHOLD_SPAN, THRESHOLD_STEPS + 1
    )

    @lru_cache(maxsize=2 * THRESHOLD_STEPS)
    def pair_at(strategy: int, threshold: float) -> tuple[Floats, bool]:
        """Its health and the comparator's, and whether the index can take them. Each aversion asks again."""
        health = base.health_at(threshold)[:, [strategy, base.comparator]]
        return health, bool(index == "kolm" or health.min() > 0)

    def ahead(strategy: int, aversion: float, threshold: float = base.threshold) -> float:
        progress(strategy / len(strategies))
        health, is_valid = pair_at(strategy, threshold)
        if not is_valid:
            return np.nan
        ours, theirs = equally_distributed_equivalent(index, health, base.shares, aversion)[:, 0]
        return float(ours - theirs)

    def throughout(strategy: int, lead: float, span: str) -> tuple[str, Row]:
        pair = [strategies[strategy], strategies[base.comparator]]
        first, second = pair if lead >= 0 else pair[::-1]
        verdict = "is preferred to" if abs(lead) > tie else "ties with"
        return "warnings", {"text": f"'{first}' {verdict} '{second}' throughout {span}."}

    for at, strategy in enumerate(strategies):
        if at == base.comparator:
            continue
        preferred = {True: strategy, False: strategies[base.comparator]}
        roots = list(crossings(partial(ahead, at), np.linspace(0, most, AVERSION_STEPS + 1), tie))
        for aversion, rises in roots:
            weights = measures.implied_weights(index, baseline, shares, aversion)
            first, last = (
                np.average(weights[rank], weights=shares[rank]) for rank in (ranks[0], ranks[-1])
            )
            row = {
                "aversion": aversion,
                "weight_ratio": plain(first / last),
                "preferred_above": preferred[rises],
            }
            yield "break_even_aversion", {"strategy": strategy, **row}
            found.append(aversion)
        if not roots:
            yield throughout(
                at, max(ahead(at, 0), ahead(at, most), key=abs), f"aversions 0 to {most:g}"
            )
        for aversion in aversions:
            roots = list(crossings(partial(ahead, at, aversion), thresholds, tie))
            for threshold, rises in roots:
                row = {
                    "aversion": aversion,
                    "threshold": threshold,
                    "preferred_above": preferred[rises],
                }
                yield "break_even_threshold", {"strategy": strategy, **row}
            if not roots:
                span = (
                    f"thresholds {thresholds[0]:g} to {thresholds[-1]:g}, at aversion {aversion:g}"
                )
                yield throughout(at, ahead(at, aversion), span)
    for aversion in dict.fromkeys([*aversions, *found]):
        weights = measures.implied_weights(index, baseline, shares, aversion)
        for group in np.argsort(base.positions):
            yield (
                "weights",
                {
                    "aversion": aversion,
                    "group": base.groups[group],
                    "weight": plain(weights[group]),
                },
            )


def _first_draw(strategy: int, **columns: Floats) -> Row:
    return {name: plain(values[strategy, 0]) for name, values in columns.items()}
