"""Where all but a few sizes share a divisor, those few reach only some remainders of it.

The demand can then be raised to the next total that some choice of them allows.
"""

import numpy as np

from solvers.exact.problem import Problem

MOST_EXCEPTIONS = 14
_TRIPLES = 60


def with_reachable_demand(problem: Problem) -> Problem:
    """The same covers, and so the same problem, but with a higher LP bound."""
    sizes = problem.sizes
    sample = sizes[:: len(sizes) // (3 * _TRIPLES) + 1]
    # Three sizes mostly share just that divisor.
    shared = np.gcd.reduce(sample[: len(sample) // 3 * 3].reshape(3, -1)).tolist()
    divisor = max(sorted(set(shared) - {1}), key=shared.count, default=1)
    if divisor == 1 or len(odd := (rests := sizes % divisor)[rests > 0]) > MOST_EXCEPTIONS:
        return problem
    reached = {0}
    for rest in odd.tolist():
        reached |= {(total + rest) % divisor for total in reached}
    if not (shortfall := min((total - problem.demand) % divisor for total in reached)):
        return problem
    return Problem(problem.costs, sizes, problem.demand + shortfall, problem.offset, problem.lift)
