import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    if not os.environ.get("KNAPSACK_DATA"):
        pytest.skip("KNAPSACK_DATA does not name the folder of public instances")
    return Path(os.environ["KNAPSACK_DATA"]).resolve()


@pytest.fixture
def cli(tmp_path):
    """Run `python -m compare` in a scratch folder."""

    def run(*arguments, timeout=300):
        return subprocess.run(
            [sys.executable, "-m", "compare", *map(str, arguments)],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT), "COLUMNS": "200"},
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
        )

    return run
