"""What every stage may use: errors, the terminal, and safe files. It imports no stage."""
