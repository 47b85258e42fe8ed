# north-sea with a cost for each site and with wakes. The report lists every stand-in and assumption.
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
  depth: open-data
  farms: open-data  # Those that are no part of a site still cast wakes.
  targets: resources/paper/table1.csv

# The load's sources differ in level, and that would pass for weather.
demand:
  yearly_twh: mean

siting:
  quotas: {GB: 25, "NO": 10}
  value: {priced_years: [2015, 2017, 2019], kept_back_years: [2016, 2018]}

sizing:
  co2_share: 0.15

sweeps:
  # One design for each scheme, sized on the years that chose its sites, and operated in the two others.
  - {schemes: [PROD, COMP, LCOE, VALUE], years: 2015+2017+2019, operate_years: [2016, 2018]}
  # Systems that are sized for a year that no scheme has seen. They give the regret, and the effect of the assumptions.
  - {schemes: [PROD, COMP, LCOE, VALUE], years: [2016, 2018], wake_strengths: [0.65, 0.3, 1]}
  - {schemes: [PROD, COMP, VALUE], years: [2016, 2018], paper_sites: true}

report:
  notes:
    - >-
      The quotas are assumptions. The UK gets its 16 legacy sites and half of its other 18, and Norway half
      of its 20. That makes 113 GW, against the paper's targets of 110 GW for the two.
    - >-
      The CO2 budget is 15 % of 1990, where north-sea has 10 %. At 10 %, strong wakes would leave the selected sites
      too little output, and that shortage would set the cost.
    - >-
      As in the paper, no onshore wind or PV may be built, since the data holds no limits for them. So offshore wind
      alone meets the budget. With unlimited PV and batteries at these costs, little new offshore wind would pay.
    - Depths come from a raster with pixels of 10 minutes of arc, which is coarse near the coast.
