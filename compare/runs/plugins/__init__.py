"""Solvers that are no Python file: programs with a TOML file, and functions in memory."""
