import pytest

from cugraph_tc._cli import main


@pytest.fixture
def run(capfd):
    """Runs the command line in this process, checks its exit status, and gives what it printed."""

    def run(*words, status=0):
        try:
            ended = main([str(word) for word in words])
        except SystemExit as exit:
            ended = exit.code
        output = capfd.readouterr()
        assert ended == status, output.err
        return output

    return run
