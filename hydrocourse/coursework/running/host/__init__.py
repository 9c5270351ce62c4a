"""The process that runs pytest with nbval against a student's kernel. It runs no student's code itself."""

import sys

# With this optional package, which JupyterLab brings, jsonschema takes seconds to import.
if __name__ in sys.orig_argv:
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
