"""Files and generators become named instances."""
