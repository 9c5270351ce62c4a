"""`python -m hydrocourse`, for where the hydrocourse command is not on the path."""

import sys

from hydrocourse.cli import main

if __name__ == "__main__":
    sys.exit(main())
