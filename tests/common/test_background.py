import threading

from common.background import start_repeating
from tests.support.servers import wait_for


def test_a_repeating_step_goes_on_after_a_fault_which_is_logged_once(caplog):
    rounds, until = [], threading.Event()

    def step():
        rounds.append(1)
        raise KeyError("unforeseen")

    thread = start_repeating("the test", step, 0.001, until, at_once=True)
    wait_for(lambda: len(rounds) > 3)
    until.set()
    thread.join()
    assert [record.exc_info[0] for record in caplog.records] == [KeyError]
