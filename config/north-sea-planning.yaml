# Five countries on real series, 2015-2019. The report lists every stand-in.
name: north-sea-planning
assumptions: planning
countries: [GB, "NO", DE, BE, FR]
bounds: [-16.5, 33, 37, 72]
solver: staged

time:
  years: [2015, 2016, 2017, 2018, 2019]

inputs:
  sites: open-data
  site_series: open-data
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
  # These only screen the grid cells of the paper's 19 EEZs, to compare with its Table 1.
  eez: open-data
  depth: open-data
  farms: open-data
  targets: resources/paper/table1.csv

candidates:
  countries: [GB, NL, FR, DE, DK, "NO", PL, IE, IT, SE, FI, ES, GR, PT, BE, LV, LT, EE, HR]

siting:
  quotas: {GB: 25, "NO": 10}
  value: {priced_years: [2015, 2017, 2019], kept_back_years: [2016, 2018]}

sweeps:
  - {schemes: [PROD, COMP, LCOE, VALUE]}  # With and without quotas, in every year.
  - {partitioned: true, years: [2016, 2017], capex_multipliers: 0.5}

report:
  published_tables: [1, 7]
  notes:
    - >-
      The quotas are assumptions. The UK gets its 16 legacy sites and half of its other 18, and Norway half
      of its 20. That makes 113 GW, against the paper's targets of 110 GW for the two.
    - >-
      Half of each selection is legacy, much of it in farms too small to cover a window. So a window needs
      nearly all the other sites at once, and COMP prefers sites that blow together to sites far apart.
