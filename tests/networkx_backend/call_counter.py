"""A pytest plugin for NetworkX's suite: reports which calls the backend answered or declined."""

import json
import os
from collections import Counter
from pathlib import Path

from cugraph_tc._networkx import interface
from cugraph_tc._networkx.info import FUNCTIONS

answered, declined = Counter(), Counter()


def _counted(name):
    function = getattr(interface, name)

    def call(*args, **kwargs):
        try:
            result = function(*args, **kwargs)
        except NotImplementedError:
            declined[os.environ["PYTEST_CURRENT_TEST"]] += 1
            raise
        answered[name] += 1
        return result

    return call


def pytest_configure():
    for name in FUNCTIONS:
        setattr(interface, name, _counted(name))


def pytest_unconfigure():
    report = {"answered": answered, "declined": declined}
    Path(os.environ["BACKEND_CALLS_REPORT"]).write_text(json.dumps(report))
