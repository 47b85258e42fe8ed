"""The lines and cables of a solved network: what was built, and what flowed."""

import pandas as pd
import pypsa

from sitegrid.inputs.tables.names import keyword
from sitegrid.sizing.constraints import TIED_TO
from sitegrid.sizing.system import LINE_COLUMNS, SitedSystem


def line_table(network: pypsa.Network, system: SitedSystem) -> pd.DataFrame:
    """Return a row for each line or link between two buses or hubs. Flows are measured where they enter it."""
    places = system.load_gw.columns.union(system.hubs.index)
    twh_per_unit = network.snapshot_weightings.generators / system.units.per_gw / 1000
    parts = []
    for kind, nominal, technology in (("Line", "s_nom", "ac"), ("Link", "p_nom", "dc")):
        component = network.components[kind]
        table = component.static
        table = table[table.active & table.bus0.isin(places) & table.bus1.isin(places)]
        if table.empty:
            continue
        flow = component.dynamic["p0"].reindex(index=network.snapshots, columns=table.index).fillna(0)
        built = table[f"{nominal}_opt"].where(table[f"{nominal}_extendable"], table[nominal])
        rows = pd.DataFrame(
            {
                "from": table.bus0,
                "to": table.bus1,
                "technology": table.carrier.map(keyword).replace("", technology),
                "existing_gw": table[nominal] / system.units.per_gw,
                "built_gw": built / system.units.per_gw,
                "length_km": table.length,
                "forward_twh": twh_per_unit @ flow.clip(lower=0),
                "backward_twh": twh_per_unit @ (-flow).clip(lower=0),
            }
        )
        # A line with losses is two links, of which the second carries the flow back.
        tied_to = table.get(TIED_TO, pd.Series("", table.index)).fillna("")
        reverse = tied_to[tied_to != ""]
        rows.loc[reverse.to_numpy(), "backward_twh"] = rows.forward_twh[reverse.index].to_numpy()
        parts.append(rows.drop(reverse.index))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=LINE_COLUMNS)
