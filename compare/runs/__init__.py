"""Instances and solvers become raw runs: the plan, the workers and the store."""
