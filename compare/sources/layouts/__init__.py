"""One reader for each layout of text."""
