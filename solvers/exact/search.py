"""One run of the dynamic program, which can be paused. This side owns its memory."""

import numpy as np

from solvers.compiled.jit import Ints
from solvers.exact import stepping
from solvers.exact.incumbent import Incumbent
from solvers.exact.pairing import pair_with_items
from solvers.exact.problem import Problem
from solvers.exact.tables import ITEM, LOG_ENTRY, PROGRESS, STATE
from solvers.exact.trails import compact_log, recover

_FIRST_CAPACITY = 2048


class Search:
    """Decides the items in `order`, and hands each better cover to `best`.

    Its end `proves` the best cover optimal, unless it is a beam of some `width`, or its problem
    is a mere guess at the items that matter.
    """

    def __init__(
        self, problem: Problem, order: Ints, best: Incumbent, width: int = 0, proves: bool = True
    ) -> None:
        self.problem, self.width, self.count, self.work = problem, width, 1, 0
        self.finished, self._proves = False, proves
        self._order, self._best, self._side = order, best, 0
        self._items = np.empty(len(order) + 1, ITEM)
        self._flipped = np.empty(len(order), np.int64)
        self._states = np.empty(_FIRST_CAPACITY, STATE)
        self._spare = np.empty(_FIRST_CAPACITY, STATE)
        self._scratch = np.empty(4 * width, np.int64)
        self._log = np.zeros(_FIRST_CAPACITY, LOG_ENTRY)
        self._cell = np.zeros(1, PROGRESS)
        stepping.start(
            problem.costs,
            problem.sizes,
            problem.split,
            problem.split_cost,
            problem.split_residual,
            problem.cost_unit,
            self._items,
            self._states,
            self._cell,
        )

    @property
    def bytes(self) -> int:
        return self._states.nbytes + self._spare.nbytes + self._scratch.nbytes + self._log.nbytes

    @property
    def undecided(self) -> int:
        return len(self._order) - int(self._cell["decided"][0])

    def run(self, work: int, byte_limit: float) -> bool:
        """Go on for about `work`. False if the next step would take it past `byte_limit`."""
        best, work_limit = self._best, self.work + work
        while True:
            target = self.problem.target(best.cost)
            reason, new_target, side, self.count, self.work = stepping.advance(
                self._items,
                self._order,
                self._flipped,
                self._states,
                self._spare,
                self._log,
                self._scratch,
                self._cell,
                self.width,
                target,
                best.bound - self.problem.offset,
                work_limit - self.work,
            )
            if side != self._side:
                self._states, self._spare, self._side = self._spare, self._states, side
            self.finished = reason == stepping.FINISHED
            if new_target < target:
                self._hand_in(new_target)
            if self.finished and self._proves:
                best.raise_bound(best.cost)
            if reason in (stepping.FINISHED, stepping.PAUSED):
                return True
            grow = self._grow_spare if reason == stepping.STATES_FULL else self._grow_log
            if not grow(byte_limit - self.bytes):
                return False

    def pair(self) -> None:
        """Look for a better cover among the states with one more flip."""
        if self.finished or self._best.proved:
            return
        targets = self._cell["target"]
        targets[0] = target = self.problem.target(self._best.cost)
        floor = self._best.bound - self.problem.offset
        pair_with_items(self._states, self._items, self._cell, floor)
        if targets[0] < target:
            self._hand_in(int(targets[0]))

    def give_up(self) -> None:
        """Raise the incumbent's bound to what the living states allow, and free them."""
        if self._proves and not (self.finished or self._best.proved):
            spare = self._spare.view(np.int64)
            scratch = spare if len(spare) >= self.count else np.empty(self.count, np.int64)
            least = stepping.least_bound(self._states, self._items, self._cell, scratch)
            self._best.raise_bound(self.problem.lift_bound(least))
        del self._states, self._spare, self._log

    def _hand_in(self, target: int) -> None:
        taken = np.empty(len(self._order), np.bool_)
        recover(self._items, self._flipped, self._log, self._cell, taken)
        self._best.improve(target + self.problem.cost_unit, self.problem, taken)

    def _grow_spare(self, free_bytes: float) -> bool:
        affordable = len(self._spare) + free_bytes // STATE.itemsize
        if affordable < 2 * self.count:
            return False
        # Generous while small, since growing costs page faults; sparing near the limit.
        capacity = max(2 * self.count, min(8 * self.count, affordable // 4))
        del self._spare
        self._spare = np.empty(int(capacity), STATE)
        return True

    def _grow_log(self, free_bytes: float) -> bool:
        logged = self._cell["logged"]
        if free_bytes < 8 * logged[0]:
            return False
        compact_log(self._states, self._log, self._cell, np.zeros(logged[0], np.int64))
        used = int(logged[0])
        needed = used + 2 * self.count
        if 2 * needed > len(self._log):
            capacity = int(min(3 * needed, free_bytes // 2 // LOG_ENTRY.itemsize, 2**31 - 1))
            if capacity > len(self._log):
                old, self._log = self._log, np.empty(capacity, LOG_ENTRY)
                self._log[:used] = old[:used]
        return needed <= len(self._log)
