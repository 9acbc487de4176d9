"""The ways in which a solve can end without a cover."""


class InfeasibleError(ValueError):
    """No cover exists. Raised by a solver, it is a claim like any other."""


class InvalidAnswerError(RuntimeError):
    """What a solver returned does not stand up to verification."""


class DeclinedError(RuntimeError):
    """Raised by a solver, with its reason, for an instance that it does not take on."""
