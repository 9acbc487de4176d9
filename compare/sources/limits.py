"""What a file may hold at most. docs/formats.md states these."""

MAX_ITEMS = 2 * 10**7
MAX_BYTES = 2 * 10**9
MAX_NESTING = 64
MAX_DIGITS = 1000
