"""The loop of a worker process: runs the calls that it is sent, and sends back progress and results."""

import time
import traceback
from multiprocessing.connection import Connection

from relgui.base.errors import RelguiError
from relgui.base.loading import load_for_good
from relgui.base.parallel import allow_local_processes, end_with_parent
from relgui.base.progress import watched_by

_SECONDS_BETWEEN_REPORTS = 0.1


def serve(connection: Connection) -> None:
    """Each call is answered by any number of ("progress", …), then by one "done", "error" or "crash"."""
    load_for_good("relgui.study.views.catalog")  # Ahead, so that the first edit is answered at once.
    end_with_parent()
    allow_local_processes()
    next_report = 0.0

    def send_progress(fraction: float, activity: str) -> None:
        nonlocal next_report
        if time.monotonic() >= next_report:
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            connection.send(("progress", (fraction, activity)))

    try:
        connection.send(("ready", None))
        while True:
            call = connection.recv()
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            try:
                with watched_by(send_progress):
                    connection.send(("done", call()))
            except RelguiError as error:
                connection.send(("error", error))
            except MemoryError:
                connection.send(
                    ("error", RelguiError("There is not enough memory for this. Use fewer states."))
                )
            except Exception:
                connection.send(("crash", traceback.format_exc()))
    except (EOFError, OSError, KeyboardInterrupt):
        return  # The window has gone.
