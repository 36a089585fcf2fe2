"""Apply an operation so that whatever is infinite becomes undefined (NaN)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def noticing_infinities() -> np.errstate:
    """The processor's own flags reveal an infinity at no cost; searching every result would not."""
    return np.errstate(all="ignore", divide="raise", over="raise")


def apply_defined(apply: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """An infinity could pass for a number later on, as in 1 / (1 / 0). NaN cannot.

    Call it within `noticing_infinities`.
    """
    try:
        return apply(*arguments)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            result = apply(*arguments)
    return np.where(np.isinf(result), np.nan, result) if result.dtype.kind == "f" else result
