"""The `sitegrid` command."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from sitegrid.companions.models import MODELS
from sitegrid.core.errors import InputError
from sitegrid.workflow import inspect, runner, scaffold
from sitegrid.workflow.messages import describe_error, say


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("sitegrid", description="Choose offshore wind sites, then size the power system.")
    parser.add_argument("--version", action="version", version=f"sitegrid {version('sitegrid')}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented config and editable tables to a folder")
    init.add_argument("folder", type=Path)
    example = init.add_mutually_exclusive_group()
    example.add_argument("--model", choices=list(MODELS), help="start from a companion model's example")
    example.add_argument("--tutorial", action="store_true", help="write the tutorial's made-up sample files")
    example.add_argument("--network", type=Path, metavar="FILE", help="start from your own PyPSA network")
    commands.add_parser(
        "run", help="run the study in this folder; takes Snakemake's arguments, such as -j 2, and --verbose"
    )
    inspect.add_arguments(commands.add_parser("inspect", help="print what is understood of a file"))
    return parser


def _init(options: argparse.Namespace) -> None:
    if options.model:
        names = scaffold.copy_example(options.folder, options.model)
    elif options.network:
        names = scaffold.create_network_study(options.folder, options.network)
    elif options.tutorial:
        names = scaffold.create_tutorial(options.folder)
    else:
        names = scaffold.create_study(options.folder)
    print(f"Wrote {', '.join(names)}. To run it:\n  cd {shlex.quote(str(options.folder))}\n  sitegrid run -j 2")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    try:
        if arguments[:1] == ["run"]:
            return runner.run(arguments[1:])
        options = _parser().parse_args(arguments)
        if options.command == "init":
            _init(options)
        else:
            inspect.inspect(options)
    except (InputError, OSError) as error:
        say(describe_error(error), "error: ")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
