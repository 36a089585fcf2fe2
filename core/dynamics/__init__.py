"""Turns a `markov` block into the nodes that move people and add up what they earn."""
