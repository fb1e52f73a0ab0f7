"""Where a session's process starts. The window imports only this, and so none of the solver."""

import gc
from typing import Any

from dqviz.processes.children import Pipe


def serve_session(connection: Pipe[Any]) -> None:
    gc.disable()  # A session is millions of objects without cycles, and a collection would stall a step.
    from dqviz.debugger.server import Server

    Server(connection).run()
