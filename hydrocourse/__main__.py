"""`python -m hydrocourse`, for machines where the scripts folder is not on the path."""

from hydrocourse.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
