"""Folders, archives and bytes: everything before a layout is looked at."""
