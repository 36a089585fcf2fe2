"""Loops over vectors of draws, written as text and compiled by LLVM. It knows no model."""
