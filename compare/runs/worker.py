"""One solver in a long-lived process of its own, warmed up and held to its limits."""

import math
import pickle
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Self

from compare.runs.answers import Answers, trivial_outcome
from compare.runs.catalog import Choice
from compare.runs.isolation.messages import MANY_ITEMS, Activity, Call, Finished, Load, Streamed
from compare.runs.isolation.process import MB, UNTIMED_ALLOWANCES, HostError, HostProcess
from compare.runs.records import Ending, Limits, Outcome
from solvers import Instance

COMPILING_NOTICE = "Compiling solvers with Numba. This can take a minute, and is not timed."
# A warm-up may solve for as long as a run may, but within this range of seconds.
WARM_UP_SECONDS = (3.0, 15.0)
_WARM_UP_TIME_LIMIT = 0.25
# Greedy misses the optimum here, so that a solver gets past its shortcuts.
_WARM_UP_INSTANCE = Instance(
    costs=[21, 33, 47, 52, 68, 74, 89, 95], sizes=[11, 23, 37, 42, 58, 64, 79, 85], demand=200
)


class AbortedError(Exception):
    """The worker was stopped from another thread, so its run has no outcome."""


class Worker:
    """The process starts when first needed, and again after a crash or a kill.

    What the solver prints goes to `log`. `notice` hears, once, that compiling is going on.
    """

    def __init__(
        self,
        choice: Choice,
        limits: Limits,
        notice: Callable[[str], None] = lambda text: None,
        log: Path | None = None,
    ) -> None:
        self._choice, self._limits, self._notice, self._log = choice, limits, notice, log
        kill_after = limits.seconds + max(1.0, limits.seconds / 10)
        self._allowances = {**UNTIMED_ALLOWANCES, Activity.SOLVING: kill_after}
        self._memory_limit = (limits.memory_mb or math.inf) * MB
        self._host: HostProcess | None = None
        self._warm: Finished | None = None
        self._survives_warm_up = True
        self._has_compiled = False
        self._aborted = False
        self._starting = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if host := self._host:
            self._host = None
            host.close()

    def abort(self) -> None:
        """From another thread: make the present and any later run raise `AbortedError`."""
        with self._starting:
            self._aborted = True
        if host := self._host:
            host.kill()

    def warm_up(self) -> None:
        """Get ready now instead of in the first run, which is left to report any failure."""
        try:
            self._ready_host()
        except HostError:
            self.close()

    def run(self, instance: Instance, seed: int) -> Outcome:
        if outcome := trivial_outcome(instance):
            return outcome
        try:
            host = self._ready_host()
            outcome = self._run_on(host, instance, seed)
            if host.was_terminated:
                # A batch system ends a job by sending SIGTERM to all its processes. That is no
                # fault of the solver's, and must not be stored as one.
                outcome = self._run_on(self._ready_host(), instance, seed)
        except HostError as error:
            self.close()
            outcome = Outcome(error.ending, detail=f"its plugin did not load: {error}")
        except BaseException:
            self.close()
            raise
        if self._aborted:
            raise AbortedError
        return outcome

    def _run_on(self, host: HostProcess, instance: Instance, seed: int) -> Outcome:
        answers = Answers(instance)

        def overhear(message: object) -> None:
            if isinstance(message, Streamed):
                answers.add(message)
            self._notice_compiling(message)

        call = Call(pickle.dumps(instance), len(instance), self._limits.seconds, seed)
        first = Activity.LOADING if len(instance) >= MANY_ITEMS else Activity.SOLVING
        watchdog, returned = host.watchdog, None
        try:
            finished: Finished = host.ask(call, self._allowances, first, overhear)
        except HostError as error:
            self.close()
            ending, detail, seconds = error.ending, str(error), watchdog.spent[Activity.SOLVING]
            cpu_seconds = watchdog.verdict.cpu_seconds if watchdog.verdict else None
            peak = watchdog.peak_memory_bytes
        else:
            ending, claim, detail, seconds, cpu_seconds, peak, _ = finished
            peak = max(peak, watchdog.peak_memory_bytes)
            if peak > self._memory_limit:
                ending = Ending.MEMORY
                detail = f"it passed the memory limit of {self._limits.memory_mb} MB"
            elif claim:
                returned = answers.verified(claim)
            if self._would_affect_later_runs(finished):
                self.close()
        answer = returned
        if answers.fault:
            ending, detail, answer = Ending.INVALID, answers.fault, None
        elif ending in (Ending.TIMEOUT, Ending.MEMORY, Ending.ERROR):
            answer = answers.best_streamed
        trace = tuple(answers.trace)
        return Outcome(ending, answer, detail, seconds, cpu_seconds, peak or None, trace)

    def _would_affect_later_runs(self, finished: Finished) -> bool:
        """A process left running takes CPU time, and memory that is kept counts against a limit."""
        children, memory = (
            (self._warm.children, self._warm.peak_memory_bytes) if self._warm else ((), 0)
        )
        return (
            finished.ending is Ending.MEMORY
            or finished.peak_memory_bytes > (memory + self._memory_limit) / 2
            or not set(finished.children) <= set(children)
        )

    def _ready_host(self) -> HostProcess:
        if self._host and self._host.alive:
            return self._host
        host = self._start()
        if not self._survives_warm_up:
            return host
        had_compiled = self._has_compiled
        shortest, longest = WARM_UP_SECONDS
        allowed = min(max(shortest, self._allowances[Activity.SOLVING]), longest)
        time_limit = min(self._limits.seconds, _WARM_UP_TIME_LIMIT)
        call = Call(pickle.dumps(_WARM_UP_INSTANCE), len(_WARM_UP_INSTANCE), time_limit, 0)
        allowances = {**self._allowances, Activity.SOLVING: allowed}
        try:
            self._warm = host.ask(call, allowances, Activity.SOLVING, self._notice_compiling)
        except HostError:
            self._warm = None
            # What compiling left in memory may be to blame; then the disk cache will help.
            self._survives_warm_up = self._has_compiled and not had_compiled
            self.close()
            return self._ready_host()
        if self._limits.memory_mb and self._has_compiled and not had_compiled:
            # A new process reads the disk cache, and is rid of the compiler's memory.
            self.close()
            return self._ready_host()
        return host

    def _start(self) -> HostProcess:
        self.close()
        with self._starting:
            if self._aborted:
                raise AbortedError
            self._host = host = HostProcess(self._limits.memory_mb, self._log)
        load = Load(self._choice.plugin, self._choice.name, self._choice.options)
        host.ask(load, self._allowances, overhear=self._notice_compiling)
        return host

    def _notice_compiling(self, message: object) -> None:
        if message is Activity.COMPILING and not self._has_compiled:
            self._has_compiled = True
            self._notice(COMPILING_NOTICE)
