"""Raw runs become statuses, references, gaps and statistics. Every function here is pure."""
