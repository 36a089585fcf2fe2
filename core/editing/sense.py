"""Signs that an edit is not the one that was meant, found by setting the new cells beside the old."""

from collections.abc import Iterator, Sequence
from statistics import median

from core.editing.cell_edits import share_fault
from core.editing.differences import Difference, State
from core.editing.spread import Move
from core.problems import Problem, listing, some_of
from core.scenario.inputs import Inputs
from core.scenario.units import is_per_cent, is_share, names_currency

FAR = 100 * (1 - 1e-9)
FAR_FOR_A_SHARE = 50 * (1 - 1e-9)
"""A slip between a share and a percentage is a hundredfold, but the new figure is not the old."""
FITTED_TO_SE = ("beta", "gamma", "lognormal", "normal")
EXPLANATIONS = {
    3: "Was a point or comma between thousands read as a decimal mark, or the other way round?",
    2: "Was a percentage written for a share, or a share for a percentage?",
    None: "Check the unit.",
}
"""By the power of ten that would explain a move."""


def share_problems(found: Sequence[Difference]) -> Iterator[Problem]:
    for each in found:
        if each.old and is_share(each.new.unit):
            for name in ("value", "low", "high"):
                new, old = (getattr(state.cell.written, name) for state in (each.new, each.old))
                if fault := share_fault(new, old):
                    yield Problem(each.new.cell.leaf.pointer, f"{each.address} {fault}")


def far_moves(
    found: Sequence[Difference], old: Inputs, old_currency: str | None = None
) -> Iterator[str]:
    """`old_currency` is given if the money has changed, when every amount of it should move."""
    sizes = {
        name: [abs(cell.value) for cell in each.cells if cell.value]
        for name, each in old.parameters.items()
    }
    usual = {name: (min(each), median(each), max(each)) for name, each in sizes.items() if each}
    told: dict[int | None, list[str]] = {power: [] for power in EXPLANATIONS}
    for each in found:
        name, now = each.new.parameter.name, abs(each.new.value)
        if (
            not now
            or name not in usual
            or names_currency(old.parameters[name].record.unit, old_currency)
        ):
            continue
        if each.old:
            was, words = abs(each.old.value), f"was {each.old.value:g}"
        else:  # a new element is judged by the old ones
            least, middle, most = usual[name]
            was, words = (
                (now if least <= now <= most else middle),
                f"the old ones were about {middle:g}",
            )
        far = FAR_FOR_A_SHARE if is_share((each.old or each.new).unit) else FAR
        if was and is_per_cent(each.new.unit) and now <= 1 and was >= 10:
            told[2].append(f"{each.address} is now {each.new.value:g} per cent, and {words}")
        elif was and max(now / was, was / now) >= far:
            told[_explanation(now / was, each.new.unit)].append(
                f"{each.address} is now {each.new.value:g}, and {words}"
            )
    for power, moves in told.items():
        if moves:
            yield f"A very large change: {some_of(moves)}. {EXPLANATIONS[power]}"


def _explanation(factor: float, unit: str | None) -> int | None:
    """A new figure is seldom the old one to the digit, so each explanation has some room."""
    if not is_share(unit) and (1 / 3000 < factor < 1 / 300 or 700 < factor < 1400):
        return 3
    return 2 if 1 / 300 <= factor <= 300 else None


def spread_left_behind(found: Sequence[Difference]) -> Iterator[str]:
    pairs = [(each.address, each.old, each.new) for each in found if each.old]
    far = (
        f"{address} moved from {old.value:g} to {new.value:g}, over twice its se of {new.cell.written.se:g}"
        for address, old, new in pairs
        if _kept_its_se(old, new) and abs(new.value - old.value) > 2 * (new.cell.written.se or 0)
    )
    if moves := some_of(far):
        yield f"{moves}. That se is as it was: give a new one, or set 'spread' to 'follow'."


def covariance_left_behind(found: Sequence[Difference]) -> Iterator[str]:
    """A matrix gives its cells their spread, and no edit of a cell changes it."""
    said = []
    for each in found:
        old, new = each.old, each.new
        if not (old and (se := _se_by_matrix(new)) and se == _se_by_matrix(old)):
            continue
        if abs(new.value - old.value) > 2 * se:
            moved = f"moved from {old.value:g} to {new.value:g}"
            said.append(f"{each.address} {moved}, but its se is still {se:.4g}")
        elif _has_a_range_of_its_own(old, new):
            said.append(f"{each.address} has a new range, but its se is still {se:.4g}")
    if said:
        yield (
            f"{some_of(said)}. A PSA takes that from the covariance matrix in 'correlations': "
            "to change the spread, change the matrix."
        )


def _se_by_matrix(state: State) -> float | None:
    cell = state.cell
    return cell.distribution.moments()[1] if cell.has_covariance and cell.distribution else None


def _has_a_range_of_its_own(old: State, new: State) -> bool:
    """And not the old one, or that one as it follows the value."""
    if not (old.cell.range and new.cell.range):
        return new.cell.range is not None
    moves = (Move(old.value, new.value, whole) for whole in (None, 1, 100))
    followed = (tuple(map(move.point, old.cell.range)) for move in moves)
    return new.cell.range not in (old.cell.range, *followed)


def draws_left_behind(found: Sequence[Difference]) -> Iterator[str]:
    """What only a patch can do, as it is taken as written."""
    pairs = [(each.address, each.old, each.new) for each in found if each.old]
    if names := listing(address for address, old, new in pairs if _is_drawn_as_before(old, new)):
        yield (
            f"A PSA ignores the new value of {names}, whose draws come from a sample, a range or "
            "parameters of their own. Change those too, or set the value with 'values', which moves them."
        )
    stale = (
        address
        for address, old, new in pairs
        if _kept_its_se(old, new) and new.cell.range not in (None, old.cell.range)
    )
    if names := listing(stale):
        yield (
            f"A PSA ignores the new range of {names}, as the old 'se' is still there. "
            "Set that to null, or give a new one."
        )
    bare = (
        address
        for address, old, new in pairs
        if old.cell.distribution
        and not new.cell.distribution
        and new.cell.written.model_fields_set == {"value"}
    )
    if names := listing(bare):
        yield (
            f"A PSA no longer draws {names}: a bare number replaces a whole cell. "
            f'To keep the spread, write {{"value": ...}}.'
        )


def _kept_its_se(old: State, new: State) -> bool:
    se = new.cell.written.se
    return (
        bool(se)
        and se == old.cell.written.se
        and new.cell.family in FITTED_TO_SE
        and not new.sample
        and not new.cell.has_covariance
    )


def _is_drawn_as_before(old: State, new: State) -> bool:
    if old.value == new.value:
        return False
    if new.sample:
        return new.sample == old.sample
    return new.cell.distribution is not None and new.cell.distribution == old.cell.distribution
