"""The message that a kernel is being compiled."""

import numba

from bdrp_tools.jit.first_run import announcing


def test_stages_within_a_command_say_it_once_and_a_later_command_says_it_again():
    said = []
    for times in 1, 2:
        with announcing(said.append):
            for _stage in range(2):
                with announcing(said.append):
                    numba.njit(lambda: 1)()
        assert len(said) == times
