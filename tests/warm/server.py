"""Imports the large libraries once, then forks a process for each Snakemake or job of the workflow tests.

Most of a small job's time goes into imports. The checkout's own modules are loaded here too, and a job whose path
leads to another copy of sitegrid drops them. The server listens on the socket that its argument names, and ends when
its standard input closes.
"""

import gc
import importlib
import importlib.machinery
import marshal
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
from pathlib import Path

LIBRARIES = (
    "snakemake.cli",
    "snakemake.workflow",
    "snakemake.script",
    "snakemake.executors.local",
    "pulp",
    "pydantic.main",
    "pydantic.functional_validators",
    "jinja2",
    "pint",
    "pycountry",
    "dask.array",
    "cftime",
    "scipy.optimize",
    "scipy.interpolate",
    "scipy.signal",
    "fontTools.subset",
    "PIL.PngImagePlugin",
    "atlite",
    "pypsa",
    "numba",
    "netCDF4",
    "pyogrio",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
)
# None of these has a numba kernel, whose cache would be placed by the server's environment.
OWN_MODULES = ("workflow.project", "workflow.systems", "workflow.network_study", "workflow.hooks", "report.page")


def load_own_modules():
    for name in OWN_MODULES:
        importlib.import_module(f"sitegrid.{name}")
    # Every start of Snakemake hashes the library. What it reads of each module is kept.
    fingerprint = importlib.import_module("sitegrid.workflow.fingerprint").fingerprint
    for script in (Path(__file__).parents[2] / "scripts").rglob("*.py"):
        fingerprint(script)


def drop_own_modules_of_another_copy():
    found = importlib.machinery.PathFinder.find_spec("sitegrid")
    if found is None or found.origin != sys.modules["sitegrid"].__file__:
        for name in [name for name in sys.modules if name.split(".")[0] == "sitegrid"]:
            del sys.modules[name]


def accept(listener):
    """Returns only in a forked process, with its client."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while listener in select.select([listener, sys.stdin], [], [])[0]:
        client, _ = listener.accept()
        if not os.fork():
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            listener.close()
            return client
        client.close()
    os._exit(0)


def stand_in_for(client):
    """Returns the client's arguments, in a process that has its surroundings. The client is told how that ends."""
    _, streams, _, _ = socket.recv_fds(client, 1, 3)
    with client.makefile("rb") as request:
        arguments, folder, environment, sys.path[:], sys.executable = marshal.loads(request.read())
    if worker := os.fork():
        client.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1]))
        os._exit(0)
    client.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    return arguments


def main():
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(sys.argv[1])
    listener.listen(64)
    print(flush=True)
    gc.disable()
    for name in LIBRARIES:
        importlib.import_module(name)
    load_own_modules()
    # xarray and PyPSA load more on first use.
    pypsa = sys.modules["pypsa"]
    network = pypsa.Network()
    network.add("Bus", "bus")
    network.add("Generator", "plant", bus="bus", marginal_cost=1)
    sys.modules["xarray"].decode_cf(network.export_to_netcdf())
    # PyPSA has set up logging, which a fresh process would not have.
    logging = sys.modules["logging"]
    logging.root.handlers.clear()
    logging.root.setLevel(logging.WARNING)
    gc.freeze()
    gc.enable()
    arguments = stand_in_for(accept(listener))
    sys.path_importer_cache.clear()
    drop_own_modules_of_another_copy()
    sys.modules.pop("sitecustomize", None)
    sys.is_warm = True
    importlib.import_module("sitecustomize")
    if arguments[0] == "-m":
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv = arguments
        runpy.run_path(arguments[0], run_name="__main__")


if __name__ == "__main__":
    main()
