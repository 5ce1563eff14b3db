"""The `cugraph-tc` command. Tables go to standard output, all else to standard error."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence

from cugraph_tc._cli.messages import say, show_warning
from cugraph_tc._cli.parser import build_parser
from cugraph_tc._errors import EngineError, InputError, InputWarning

ERROR, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        # The process is ours. Imports make many objects and no garbage, so collect seldom.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
    args = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show_warning
            status = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except (InputError, EngineError, MemoryError, OSError) as error:
        say(f"error: {error}")
        return ERROR
    return status
