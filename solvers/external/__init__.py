"""Thin adapters for other people's solvers. Their claims are verified like anyone's."""
