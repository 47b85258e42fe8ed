"""The `sitegrid` command."""

import argparse
import logging
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from sitegrid.companions.models import MODELS
from sitegrid.core.errors import InputError
from sitegrid.workflow.configs import is_whole, read_config
from sitegrid.workflow.failures import describe_error
from sitegrid.workflow.home import snakefile
from sitegrid.workflow.scaffold import CONFIG, copy_example, create_study

_HINTS = ("timezone", "day_first", "decimal", "encoding", "unit")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("sitegrid", description="Choose offshore wind sites, then size the power system.")
    parser.add_argument("--version", action="version", version=f"sitegrid {version('sitegrid')}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented config and editable tables to a folder")
    init.add_argument("folder", type=Path)
    init.add_argument("--model", choices=list(MODELS), help="start from a companion model's example")
    commands.add_parser("run", help="run the study in this folder; takes Snakemake's arguments, such as -j 2")
    kinds = commands.add_parser("inspect", help="print what is understood of a file").add_subparsers(
        dest="kind", required=True
    )
    demand = kinds.add_parser("demand", help="load in CSV or xlsx")
    weather = kinds.add_parser("weather", help="weather in netCDF, GRIB or a zip archive")
    for kind in (demand, weather):
        kind.add_argument("files", nargs="+", metavar="FILE")
    demand.add_argument("--countries", type=lambda text: text.split(","), default=[], help="only these, such as DE,FR")
    demand.add_argument("--timezone", help="the zone of times that state none, such as UTC or Europe/Oslo")
    demand.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="01/02/2015 is in February")
    demand.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    demand.add_argument("--encoding", help="the code page, such as cp1251")
    demand.add_argument("--unit", choices=["kW", "MW", "GW"], help="the unit of columns that state none")
    return parser


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    """A config with `inputs` is a whole study. Any other, like `--config`, changes the study of the folder."""
    parser = argparse.ArgumentParser("sitegrid run", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", type=Path, default=[])
    parser.add_argument("--directory", "-d", type=Path)
    end = arguments.index("--") if "--" in arguments else len(arguments)
    known, rest = parser.parse_known_args(arguments[:end])
    home, folder = snakefile().parent, known.directory or Path()
    # The studies that come with sitegrid, such as config/north-sea.yaml, run from any folder.
    files = [home / file if not file.exists() and (home / file).is_file() else file for file in known.configfile]
    wholes = [is_whole(read_config(file)) for file in files]
    if not any(wholes):
        if own := [folder / name for name in (CONFIG, f"config/{CONFIG}") if (folder / name).is_file()]:
            read_config(own[0])
            files.insert(0, own[0])
        elif not files and not {"--config", "-C", "--help", "-h", "--version", *MODELS} & set(rest):
            raise InputError(f"There is no {CONFIG} in {folder.resolve()}. Start a study with `sitegrid init FOLDER`.")
    options = ["--configfile", *files] * bool(files) + ["--directory", folder] * bool(known.directory)
    command = [sys.executable, "-m", "snakemake", *options, "--snakefile", snakefile(), *rest, *arguments[end:]]
    return list(map(str, command))


def _run(arguments: Sequence[str]) -> int:
    command = snakemake_command(arguments)
    if os.name == "posix":
        # In place of this process, so that signals reach Snakemake.
        os.execv(command[0], command)
    return subprocess.call(command)


def _init(folder: Path, model: str | None) -> None:
    names = copy_example(folder, model) if model else create_study(folder)
    print(f"Wrote {', '.join(names)}. To run it:\n  cd {shlex.quote(str(folder))}\n  sitegrid run -j 2")


def _inspect(options: argparse.Namespace) -> None:
    # These take a second to import, which `run` should not pay.
    from sitegrid.inputs.describe import describe_demand, describe_weather
    from sitegrid.inputs.series.demand import loose_files
    from sitegrid.inputs.weather.reader import loose_weather

    def show(facts: Iterable[tuple[str, str]]) -> None:
        for heading, text in facts:
            print(f"{heading + ':':15}{text}", flush=True)

    # What the readers would log is among the facts.
    logging.getLogger("sitegrid").addHandler(logging.NullHandler())
    if options.kind == "demand":
        hints = {name: getattr(options, name) for name in _HINTS}
        show(describe_demand(loose_files(options.files, hints), options.countries))
    else:
        with loose_weather(options.files) as weather:
            show(describe_weather(weather))


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    try:
        if arguments[:1] == ["run"]:
            return _run(arguments[1:])
        options = _parser().parse_args(arguments)
        if options.command == "init":
            _init(options.folder, options.model)
        else:
            _inspect(options)
    except (InputError, OSError) as error:
        print(f"sitegrid: error: {describe_error(error)}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
