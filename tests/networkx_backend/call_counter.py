"""A pytest plugin for NetworkX's suite: reports which calls the backend answered or declined."""

import json
import os
from collections import Counter
from pathlib import Path

from cugraph_tc._networkx import algorithms, interface
from cugraph_tc._networkx.info import get_info

answered, declined = Counter(), Counter()


def _note_declined():
    declined[os.environ["PYTEST_CURRENT_TEST"]] += 1


def _counted(name):
    def call(*args, **kwargs):
        try:
            result = getattr(algorithms, name)(*args, **kwargs)
        except NotImplementedError:
            _note_declined()
            raise
        answered[name] += 1
        return result

    return call


def pytest_configure():
    can_run = interface.can_run

    def counted_can_run(*args):
        if (verdict := can_run(*args)) is not True:
            _note_declined()
        return verdict

    interface.can_run = counted_can_run
    for name in get_info()["functions"]:
        setattr(interface, name, _counted(name))


def pytest_unconfigure():
    report = {"answered": answered, "declined": declined}
    Path(os.environ["BACKEND_CALLS_REPORT"]).write_text(json.dumps(report))
