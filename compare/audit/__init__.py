"""One solver under scrutiny: a conformance check, and a search for its worst case."""
