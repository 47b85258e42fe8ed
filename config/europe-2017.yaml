# All 27 countries for the whole of 2017, on real series. The report lists every stand-in.
name: europe-2017
countries: [AT, BE, BG, CH, CZ, DE, DK, EE, ES, FI, FR, GB, GR, HR, HU, IE, IT, LT, LV, NL, "NO", PL, PT, RO, SE, SI, SK]
bounds: [-16.5, 33, 37, 72]
solver: staged

time:
  years: [2017]

inputs:
  sites: open-data-2017
  site_series: open-data-2017
  demand: open-data
  onshore_series: open-data
  pv_series: open-data
  ror_series: open-data
  inflow_series: open-data
  plants: open-data
  hydro: open-data
  buses: open-data
  links: open-data
  land: open-data
  targets: resources/paper/table1.csv

siting:
  quotas: {GB: 25, "NO": 10}

sweeps:
  - {partitioned: true}  # Without quotas, a site of 5 GW would compete with one that stands for a whole country.

report:
  notes:
    - >-
      The quotas are assumptions. The UK gets its 16 legacy sites and half of its other 18, and Norway half
      of its 20. Only these two countries have sites to choose from.
