"""``python -m copulab`` is the ``copulab`` command."""

import sys

from copulab.cli import main

if __name__ == "__main__":
    sys.exit(main())
