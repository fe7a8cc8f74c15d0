import pytest

from bdrp_tools.search.mip import process


@pytest.fixture
def children(monkeypatch):
    """The solver processes that a test starts."""
    started, start = [], process._start

    def remember(*arguments):
        started.append(start(*arguments))
        return started[-1]

    monkeypatch.setattr(process, "_start", remember)
    return started
