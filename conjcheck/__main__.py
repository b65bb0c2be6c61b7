"""`python -m conjcheck`."""

import sys

if __name__ == "__main__":
    # The working folder goes last, or a user's own math.py would be taken for the standard one.
    sys.path[:] = sys.path if sys.flags.safe_path else [*sys.path[1:], sys.path[0]]
    from conjcheck.cli import main

    raise SystemExit(main())
