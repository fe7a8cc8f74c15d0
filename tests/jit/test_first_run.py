"""The message that a kernel is being compiled, and the process that helps."""

import numba
import pytest

from bdrp_tools.jit.first_run import announcing, compiling_aside


def test_stages_within_a_command_say_it_once_and_a_later_command_says_it_again():
    said = []
    for times in 1, 2:
        with announcing(said.append):
            for _stage in range(2):
                with announcing(said.append):
                    numba.njit(lambda: 1)()
        assert len(said) == times


@pytest.fixture
def aside(tmp_path, monkeypatch):
    """A module that writes its first argument, after as many seconds as its second says."""
    (tmp_path / "aside.py").write_text(
        "import sys, time\ntime.sleep(float(sys.argv[2]))\nopen(sys.argv[1], 'w').close()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path / "written"


@pytest.mark.parametrize("compiles", [False, True])
def test_a_module_runs_aside_to_its_end_only_if_a_kernel_is_compiled(aside, compiles):
    with compiling_aside("aside", str(aside), "0.3"):
        if compiles:
            numba.njit(lambda: 1)()
    assert aside.exists() == compiles


def test_an_interrupt_ends_the_module_at_once(aside):
    with pytest.raises(KeyboardInterrupt), compiling_aside("aside", str(aside), "60"):
        numba.njit(lambda: 1)()
        raise KeyboardInterrupt
    assert not aside.exists()


def test_compiling_goes_on_if_no_process_can_start(aside, monkeypatch):
    monkeypatch.setattr("sys.executable", "no such program")
    with compiling_aside("aside", str(aside), "0"):
        assert numba.njit(lambda: 1)() == 1
