"""Turns a scenario and edits into another scenario, and lists what changed."""
