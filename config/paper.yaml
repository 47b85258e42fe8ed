# The whole study of Radu et al.: 58 sizing runs. Read docs/paper.md first: it needs a CDS account and
# a large disk, and the published numbers have not been reproduced.
name: paper
countries: [AT, BE, BG, CH, CZ, DE, DK, EE, ES, FI, FR, GB, GR, HR, HU, IE, IT, LT, LV, NL, "NO", PL, PT, RO, SE, SI, SK]
bounds: [-12, 33, 42, 72]  # The extent of the ready-made cutouts.
solver: staged

time:
  years: [2010, 2011, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019]

inputs:
  weather:
    files:
      - {url: "https://data.pypsa.org/workflows/cutout/v1.0/europe-2010-sarah3-era5.nc", size_mb: 6000}
      - {url: "https://data.pypsa.org/workflows/cutout/v1.0/europe-2012-sarah3-era5.nc", size_mb: 6000}
      - {url: "https://data.pypsa.org/workflows/cutout/v1.0/europe-2013-sarah3-era5.nc", size_mb: 6000}
      - {url: "https://data.pypsa.org/workflows/cutout/v1.0/europe-2019-sarah3-era5.nc", size_mb: 6000}
    cds_years: [2011, 2014, 2015, 2016, 2017, 2018]
  eez: pypsa-eur
  depth: pypsa-eur
  demand: pypsa-eur
  land: open-data
  farms: open-data
  plants: open-data
  hydro: open-data
  buses: open-data
  links: open-data
  targets: resources/paper/table1.csv

candidates:
  reference_area_km2: null  # The ready-made cutouts are not on the paper's grid, so scale to their cells.

siting:
  search: {algorithm: paper, start: relaxation, time_limit_s: 7200}

sweeps:
  - {}  # Four sitings in each of the ten years.
  - {partitioned: true, years: [2010, 2014], capex_multipliers: [0.25, 0.5, 0.75, 1, 1.25]}
  - {partitioned: true, years: 2010-2019}

report:
  published_tables: [1, 3, 4, 5, 6, 7]
  notes:
    - >-
      Onshore wind and PV are converted from the weather and spread evenly over each country. The paper
      takes national series from Renewables.ninja.
    - >-
      The cells are those of the ready-made cutouts, which differ from the paper's 0.25 degrees and end at
      12 degrees west. Their irradiance is SARAH-3's, and that of the other years ERA5's.
