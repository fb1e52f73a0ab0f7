"""With this folder on the path, every process behaves as on macOS or Windows: no CUDD, no fork, no Linux calls."""

import os
import sys

from dqviz.processes import system

sys.modules["dd.cudd"] = None
system.LINUX = False
del os.sched_getaffinity, os.fork
