"""The entry point of the bundle. Child processes start as this same program."""

import multiprocessing
import sys

if __name__ == "__main__":
    multiprocessing.freeze_support()
    from dqviz.cli.main import main

    sys.exit(main())
