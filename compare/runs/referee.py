"""The exact solver in this process, for commands that need an optimum without a comparison."""

from collections.abc import Callable
from typing import Any

from compare.runs.worker import COMPILING_NOTICE
from solvers import Instance
from solvers.framework import Cover, exact, verify


class Referee:
    """Making one loads the kernels. If they have to be compiled first, `notice` hears of it."""

    def __init__(self, notice: Callable[[str], None], time_limit: float = 10) -> None:
        from numba.core import event

        class Announcer(event.Listener):  # type: ignore[misc]
            announced = False

            def on_start(self, _event: Any) -> None:
                if not self.announced:
                    self.announced = True
                    notice(COMPILING_NOTICE)

            def on_end(self, _event: Any) -> None:
                pass

        self._time_limit = time_limit
        with event.install_listener("numba:compile", Announcer()):
            self.best_cover(Instance([1], [1], 1))

    def best_cover(self, instance: Instance) -> Cover:
        """For a positive demand that can be covered. It is optimal if its bound meets its cost."""
        return verify(instance, exact(instance, time_limit=self._time_limit))
