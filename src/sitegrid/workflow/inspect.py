"""`sitegrid inspect`: print what the readers understand of a file."""

import argparse
import logging
from collections.abc import Iterable

_TABLE_SETTINGS = ("timezone", "day_first", "decimal", "encoding", "unit")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True)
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


def _show(facts: Iterable[tuple[str, str]]) -> None:
    for heading, text in facts:
        print(f"{heading + ':':15}{text}", flush=True)


def inspect(options: argparse.Namespace) -> None:
    # The readers take a second to import, which the other commands should not pay.
    from sitegrid.inputs.describe import describe_demand
    from sitegrid.inputs.series.demand import loose_files
    from sitegrid.inputs.weather.describe import describe_weather
    from sitegrid.inputs.weather.reader import loose_weather

    # What the readers would log is among the facts.
    logging.getLogger("sitegrid").addHandler(logging.NullHandler())
    if options.kind == "demand":
        settings = {name: getattr(options, name) for name in _TABLE_SETTINGS}
        _show(describe_demand(loose_files(options.files, settings), options.countries))
    else:
        with loose_weather(options.files) as weather:
            _show(describe_weather(weather))
