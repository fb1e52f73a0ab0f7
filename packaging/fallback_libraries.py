"""Runs first in the bundle. These libraries must match the graphics driver, so the system's own are preferred."""

import ctypes
import os
import sys

for library in sorted(os.listdir(os.path.join(sys._MEIPASS, "fallback"))):
    name = library.partition("-")[2]  # The number before it is the order of loading.
    try:
        ctypes.CDLL(name)
    except OSError:
        ctypes.CDLL(os.path.join(sys._MEIPASS, "fallback", library))
