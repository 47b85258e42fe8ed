"""Python imports this as it starts. A Snakemake or a job then has server.py run in its place."""

import marshal
import os
import socket
import sys


def hand_over(address, arguments):
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"!"], [0, 1, 2])
        server.sendall(marshal.dumps((arguments, os.getcwd(), dict(os.environ), sys.path, sys.executable)))  # noqa: PTH109
        server.shutdown(socket.SHUT_WR)
        code = int(server.recv(16))
    if code < 0:
        os.kill(os.getpid(), -code)
    os._exit(code)


arguments = sys.orig_argv[1:]
in_workflow = arguments[:2] == ["-m", "snakemake"] or ".snakemake/scripts/" in "".join(arguments[:1])
if in_workflow and "WARM_SERVER" in os.environ and not hasattr(sys, "is_warm"):
    hand_over(os.environ["WARM_SERVER"], arguments)
# Code that a test wants in every process of a run.
exec(os.environ.get("TEST_HOOK", ""), {})
