"""`sitegrid inspect`: print what the readers understand of a file."""

import argparse
import logging
from collections.abc import Iterable

_SETTINGS = ("timezone", "day_first", "decimal", "encoding", "unit", "column", "stamps", "keep_outliers")
_SERIES = ("site_series", "onshore_series", "pv_series", "ror_series", "inflow_series")
_TABLES = (
    "sites",
    "farms",
    "landfalls",
    "power_curve",
    "targets",
    "plants",
    "hydro",
    "buses",
    "links",
    "hubs",
    "technologies",
)
_MAY_NAME_ZONES = ("plants", "links", "hubs")
_BUSES_HELP = "the table of buses, if this one names zones"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a subcommand for each kind of input, named as its key under `inputs`."""
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")
    weather = kinds.add_parser("weather", help="weather in netCDF, GRIB or a zip archive")
    weather.add_argument("files", nargs="+", metavar="FILE")

    demand = kinds.add_parser("demand", help="load in CSV or xlsx")
    demand.add_argument("files", nargs="+", metavar="FILE")
    demand.add_argument("--countries", type=_split, default=[], help="only these, such as DE,FR")
    demand.add_argument("--keep-outliers", action="store_true", help="zeros and spikes do not count as gaps")
    demand.add_argument("--buses", metavar="FILE", help=_BUSES_HELP)
    _add_series_settings(demand)

    for key in _SERIES:
        series = kinds.add_parser(key, help="a series in CSV or xlsx")
        series.add_argument("files", nargs=1, metavar="FILE")
        flag = "--sites" if key == "site_series" else "--countries"
        series.add_argument(flag, dest="names", type=_split, required=True, help="those to read, with commas between")
        _add_series_settings(series)
    for key in _TABLES:
        table = kinds.add_parser(key, help="a table in CSV or xlsx")
        table.add_argument("files", nargs=1, metavar="FILE")
        if key in _MAY_NAME_ZONES:
            table.add_argument("--buses", metavar="FILE", help=_BUSES_HELP)
        _add_file_settings(table)


def _split(text: str) -> list[str]:
    return text.split(",")


def _add_file_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    parser.add_argument("--encoding", help="the code page, such as cp1251")
    parser.add_argument("--unit", choices=["kW", "MW", "GW"], help="the unit of columns that state none")


def _add_series_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--timezone", help="the zone of times that state none, such as UTC or Europe/Oslo")
    parser.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="01/02/2015 is in February")
    parser.add_argument("--column", help="the header of the column of values, for one country or site")
    parser.add_argument("--stamps", choices=["start", "end"], help="which end of its step a time marks")
    _add_file_settings(parser)


def _show(facts: Iterable[tuple[str, str]]) -> None:
    for heading, text in facts:
        print(f"{heading + ':':15}{text}", flush=True)


def inspect(options: argparse.Namespace) -> None:
    # The readers take a second to import, which the other commands should not pay.
    from sitegrid.inputs.describe import describe_demand, describe_series, describe_table
    from sitegrid.inputs.series.demand import loose_files
    from sitegrid.inputs.weather.describe import describe_weather
    from sitegrid.inputs.weather.reader import loose_weather

    # What the readers would log is among the facts.
    logging.getLogger("sitegrid").addHandler(logging.NullHandler())
    settings = {name: value for name, value in vars(options).items() if name in _SETTINGS}
    buses = loose_files(options.buses, {})[0] if getattr(options, "buses", None) else None
    if options.kind == "demand":
        _show(describe_demand(loose_files(options.files, settings), options.countries, buses))
    elif options.kind in _SERIES:
        _show(describe_series(loose_files(options.files, settings)[0], options.kind, options.names))
    elif options.kind in _TABLES:
        _show(describe_table(loose_files(options.files, settings)[0], options.kind, buses))
    else:
        with loose_weather(options.files) as weather:
            _show(describe_weather(weather))
