"""Scores become Markdown, HTML, LaTeX, charts and CSV. Nothing is worked out here."""
