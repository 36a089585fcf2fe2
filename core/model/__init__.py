"""Turns a scenario into a compiled `Model`."""
