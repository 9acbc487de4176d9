"""results.sqlite: every raw run, and what each command asked for."""

from compare.runs.store.reading import load_comparison, solvers_ever_run

__all__ = ["load_comparison", "solvers_ever_run"]
