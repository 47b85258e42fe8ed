# The demo: every stage on made-up weather, offline. docs/config.md lists all keys and their defaults.
name: demo
assumptions: planning
countries: [GB, NL, DE, DK, FR, "NO"]
bounds: [-9, 43, 15.5, 64]

time:
  years: [2015, 2016]
  # One month of each year, in long periods, keeps the demo short.
  months: [10]
  step_hours: 12

inputs:
  weather: {synthetic_seed: 1, resolution_deg: 0.5}
  land: bundled
  eez: synthetic
  depth: synthetic
  farms: synthetic
  demand: synthetic
  targets: resources/paper/table1.csv
  plants: resources/demo/plants.csv
  hydro: resources/demo/hydro.csv
  buses: resources/demo/buses.csv
  links: resources/demo/links.csv

candidates:
  reference_area_km2: null  # Scale equation 5 to the larger cells.

siting:
  value: {priced_years: [2015], rounds: 1}  # 2016 is kept back, to test the choice.

sweeps:
  - {schemes: [PROD, COMP, LCOE, VALUE], years: 2016}
  - {schemes: PROD, partitioned: true, years: 2015}

report:
  notes:
    - The fleet, grid and emissions are round figures near the real national totals. Norway ends at 64 N.
