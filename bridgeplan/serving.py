"""Run the web server, and with the embedded broker the worker, as child processes that live and die together."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandParser
from django.db import connection
from django.utils.translation import gettext as _

from bridgeplan.refusals import Refusal

LOOPBACK = "127.0.0.1"
_GRACE_SECONDS = 5
_PR_SET_PDEATHSIG = 1


def add_address_arguments(parser: CommandParser) -> None:
    parser.add_argument("--port", type=int, default=8000)
    parser.add_argument("--host", default=LOOPBACK, help="the address to listen on (default: this machine only)")


def listen(host: str, port: int) -> socket.socket:
    """Taken before anything starts, so that a port in use is one clear message."""
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except (OSError, OverflowError) as error:
        message = _("Cannot listen on %(host)s port %(port)s: %(cause)s. Choose another with --port.")
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise Refusal(message % {"host": host, "port": port, "cause": cause}) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{'localhost' if ':' in host or host == '0.0.0.0' else host}:{port}"


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its children, and they would keep the port."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def serve(
    listener: socket.socket, *, with_worker: bool, demo: bool = False, started: Callable[[], object] = str
) -> None:
    environment = {**os.environ, "BRIDGEPLAN_DEMO": str(int(demo or settings.DEMO))}
    environment["WEB_CONCURRENCY"] = os.environ.get("WEB_CONCURRENCY") or str(min(max(os.cpu_count() or 1, 2), 8))
    gunicorn = ["-m", "gunicorn", "bridgeplan.wsgi", "--bind", f"fd://{listener.fileno()}"]
    gunicorn += ["--threads", "4", "--timeout", "120", "--graceful-timeout", "3", "--log-level", "warning"]

    def start(arguments: list[str], *descriptors: int) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, *arguments], env=environment, pass_fds=descriptors, preexec_fn=_end_with_parent
        )

    stop = threading.Event()
    for signal_number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(signal_number, lambda *_: stop.set())
    connection.close()
    web = start(gunicorn, listener.fileno())
    worker = None
    try:
        started()
        while web.poll() is None and not stop.is_set():
            if with_worker and (worker is None or worker.poll() is not None):
                worker = start(["-m", "bridgeplan", "worker"])
            stop.wait(1)
    finally:
        _stop_all([child for child in (web, worker) if child])
    if not stop.is_set():
        raise Refusal(_("The web server stopped. Its own message is above."))


def _stop_all(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            # Safe in the middle of a job: it has stored nothing, and is picked up at the next start.
            child.kill()
            child.wait()
