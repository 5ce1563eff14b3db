"""`python -m cugraph_tc` is `cugraph-tc`."""

import sys

from cugraph_tc._cli import main

if __name__ == "__main__":
    sys.exit(main())
