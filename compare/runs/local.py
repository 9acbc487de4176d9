"""Tasks run on this machine, `jobs` at a time."""

import contextlib
import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed

from compare.runs.isolation.messages import MANY_ITEMS
from compare.runs.plan import Plan, Task
from compare.runs.pool import WorkerPool
from compare.runs.records import Machine
from compare.runs.worker import AbortedError

_ROUND_SECONDS = 0.2
_LARGEST_ROUND = 64


class LocalRunner:
    """Each job is a thread that fetches a batch of tasks and waits for it.

    With one job, reading and warming up therefore never overlap with a timed run.
    """

    def __init__(self, pool: WorkerPool, jobs: int, machine: Machine) -> None:
        self.jobs = jobs
        self._pool, self._machine = pool, machine
        self._closed = False

    def run(self, plan: Plan, tasks: Iterable[list[Task]]) -> None:
        batches, fetching = self._batches(tasks), threading.Lock()

        def work() -> None:
            while True:
                with fetching:
                    batch = next(batches, None)
                if batch is None:
                    return
                self._run_batch(plan, batch)

        threads = ThreadPoolExecutor(self.jobs)
        try:
            for job in as_completed([threads.submit(work) for _ in range(self.jobs)]):
                job.result()
        finally:
            threads.shutdown(wait=False)

    def close(self) -> None:
        self._closed = True
        self._pool.close()

    def _run_batch(self, plan: Plan, batch: list[Task]) -> None:
        runs = [(task.instance, task.seed) for task in batch]
        with contextlib.closing(self._pool.run_all(batch[0].entrant, runs)) as outcomes:
            for task in batch:
                plan.begin(task)
                plan.record(task, next(outcomes), self._machine)

    def _batches(self, tasks: Iterable[list[Task]]) -> Iterator[list[Task]]:
        """Each for one solver. A solver whose runs are all in the store is never started."""
        warm: set[str] = set()
        for tasks_of_round in self._rounds(tasks):
            batches = defaultdict(list)
            for task in tasks_of_round:
                batches[task.configuration].append(task)
            cold = {
                t.entrant.label: t.entrant for t in tasks_of_round if t.entrant.label not in warm
            }
            if cold:
                self._pool.warm_up(list(cold.values()))
                warm.update(cold)
            yield from batches.values()

    def _rounds(self, tasks: Iterable[list[Task]]) -> Iterator[list[Task]]:
        """The tasks of one instance, or of several while runs are so short that overhead counts."""
        size, instances, items = 1, 0, 0
        gathered: list[Task] = []
        for of_instance in tasks:
            if self._closed:
                raise AbortedError
            if not of_instance:
                continue
            gathered += of_instance
            instances, items = instances + 1, items + len(of_instance[0].instance)
            if instances >= size or items >= MANY_ITEMS:
                started = time.perf_counter()
                yield gathered
                would_fit = int(instances * _ROUND_SECONDS / (time.perf_counter() - started))
                size = min(2 * size, max(1, would_fit), _LARGEST_ROUND)
                gathered, instances, items = [], 0, 0
        yield gathered
