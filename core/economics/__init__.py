"""Health economics as pure functions of plain arrays."""
