"""Compare min-knapsack solvers over sets of instances."""
