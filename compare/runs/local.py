"""Tasks run on this machine, `jobs` at a time."""

import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed

from compare.runs.plan import Plan, Task
from compare.runs.pool import WorkerPool
from compare.runs.records import Machine
from compare.runs.worker import AbortedError


class LocalRunner:
    """Each job is a thread that fetches a task and waits for it.

    With one job, reading and warming up therefore never overlap with a timed run.
    """

    def __init__(self, pool: WorkerPool, jobs: int, machine: Machine) -> None:
        self.jobs = jobs
        self._pool, self._machine = pool, machine
        self._closed = False

    def run(self, plan: Plan, tasks: Iterable[list[Task]]) -> None:
        ready, fetching = self._warmed_up(tasks), threading.Lock()

        def work() -> None:
            while True:
                with fetching:
                    task = next(ready, None)
                if task is None:
                    return
                plan.begin(task)
                outcome = self._pool.run(task.choice, task.instance, task.seed)
                plan.record(task, outcome, self._machine)

        threads = ThreadPoolExecutor(self.jobs)
        try:
            for job in as_completed([threads.submit(work) for _ in range(self.jobs)]):
                job.result()
        finally:
            threads.shutdown(wait=False)

    def close(self) -> None:
        self._closed = True
        self._pool.close()

    def _warmed_up(self, tasks: Iterable[list[Task]]) -> Iterator[Task]:
        """A solver whose runs are all in the store is never started."""
        warm: set[str] = set()
        for of_instance in tasks:
            if self._closed:
                raise AbortedError
            cold = {t.choice.label: t.choice for t in of_instance if t.choice.label not in warm}
            if cold:
                self._pool.warm_up(list(cold.values()))
                warm.update(cold)
            yield from of_instance
