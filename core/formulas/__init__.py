"""The formula language: text becomes a tree, and the tree a graph of array operations."""
