"""How a check says that it has nothing to look at."""


class NotApplicableError(Exception):
    """The model has nothing for this check to look at. The text says what it lacks."""
