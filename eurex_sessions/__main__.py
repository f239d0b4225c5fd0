import os
import sys

if __name__ == "__main__":  # The service's workers load this file again.
    # `python -m` puts the current folder first, where a stray signal.py would stand in for Python's own.
    if not sys.flags.safe_path and sys.path[0] != os.path.dirname(os.path.dirname(__file__)):
        del sys.path[0]
    from eurex_sessions._cli import main

    main()
