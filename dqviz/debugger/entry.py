"""Where a session's process starts. The window imports only this, and so none of the solver."""

import gc
from multiprocessing.connection import Connection


def serve_session(connection: Connection) -> None:
    gc.disable()  # A session is millions of objects without cycles, and a collection would stall a step.
    from dqviz.debugger.server import Server

    Server(connection).run()
