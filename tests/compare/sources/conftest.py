import pytest

from compare.sources.reading import read_instances
from compare.sources.records import NamedProblem, ReadOptions, Unread
from solvers.instance import given


@pytest.fixture
def save(tmp_path):
    def write(content, name="items.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def read_all():
    return lambda *paths, **flags: list(read_instances(paths, ReadOptions(**flags)))


@pytest.fixture
def read(save, read_all):
    """The one instance in a file with this content."""

    def instance(content, name="items.csv", **flags):
        (found,) = read_all(save(content, name), **flags)
        assert isinstance(found, NamedProblem), found
        return found

    return instance


@pytest.fixture
def refusal(save, read_all):
    """Why a file with this content is not read."""

    def reason(content, name="items.csv", **flags):
        (found,) = read_all(save(content, name), **flags)
        assert isinstance(found, Unread), found
        assert not found.skipped
        return found.reason

    return reason


@pytest.fixture(scope="session")
def numbers():
    """Costs, sizes and demand in the file's units."""

    def of(named):
        original = given(named.instance)
        return original.costs.exact(), original.sizes.exact(), original.demand

    return of
