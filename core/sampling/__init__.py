"""Cells and a seed become arrays of draws."""
