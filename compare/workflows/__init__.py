"""What joins the stages: whole jobs, for the command line and for Python callers alike."""
