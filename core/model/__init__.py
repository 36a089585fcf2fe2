"""A scenario compiled once into a graph, and the one evaluator that runs it on any draws."""
