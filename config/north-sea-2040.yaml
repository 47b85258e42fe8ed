# The North Sea in 2040, in 16 zones and with hubs. The report lists every stand-in and assumption.
name: north-sea-2040
assumptions: planning
countries: [BE, DE, DK, GB, NL, "NO"]
solver: staged

time:
  years: [2008]

inputs:
  sites: north-sea-2040
  site_series: north-sea-2040
  hubs: north-sea-2040
  demand: north-sea-2040
  onshore_series: north-sea-2040
  pv_series: north-sea-2040
  inflow_series: north-sea-2040
  plants: north-sea-2040
  buses: north-sea-2040
  links: north-sea-2040
  ror_series: open-data
  land: open-data
  depth: open-data
  technologies: https://raw.githubusercontent.com/PyPSA/technology-data/634cdc1a5613ebe2afd2a1fbed7b46653599fcf5/outputs/costs_2040.csv

siting:
  # The existing farms are 2, 8, 3, 11, 6 and 0 of these sites.
  quotas: {BE: 2, DE: 10, DK: 4, GB: 15, NL: 7, "NO": 2}

sizing:
  extendable: [offshore, onshore, pv, ocgt, ccgt, battery, ac, dc]
  co2_share: 0.02
  min_offshore_gw: 160

sweeps:
  - {schemes: [PROD, COMP, LCOE, VALUE], partitioned: true}

report:
  notes:
    - >-
      The quotas are assumptions. Each country gets its existing farms and half of its areas, rounded up: 10 of the 16.
    - The CO2 budget of 2 % of 1990 is an assumption, for a power system that is close to net zero in 2040.
    - >-
      The floor of 160 GW is an assumption, and is about half as much again as the existing farms. Without it, onshore
      wind and PV are cheaper within their potentials, and neither PROD's nor COMP's sites get any new capacity.
    - Depths come from a raster with pixels of 10 minutes of arc, which is coarse near the coast.
