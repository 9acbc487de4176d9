"""Mistakes that a user can mend. The command line shows their message, never a traceback."""


class UserError(Exception):
    """Something that was needed could not be read or written."""

    exit_code = 1


class UsageError(UserError):
    """The command was wrong, or there is nothing to run."""

    exit_code = 2
