"""Files and generators become named problems."""
