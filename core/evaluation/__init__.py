"""Turns a model and draws into arrays, and says why a draw is invalid."""
