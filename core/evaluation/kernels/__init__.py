"""The loop over the cycles as machine code: a second way to run the same schedule, with the same numbers."""
