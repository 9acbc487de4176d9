"""LP and MPS files that hold a knapsack: one constraint, on whole variables."""
