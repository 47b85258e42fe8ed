name: bass-strait
assumptions: planning
synthetic: true  # The sample files are made up. Remove this once they are your own.
countries: [AU]
bounds: [143, -41, 149, -38]
time: {years: [2023], months: [4]}
inputs:
  weather: {files: era5.nc}
  demand: {path: load.csv, timezone: Australia/Melbourne}
  sites: leases.csv
  exclusions: parks.geojson
  land: bundled
  buses: tables/buses.csv
  technologies: tables/technologies.csv
siting:
  quotas: {AU: 2}
sweeps:
  - {schemes: [PROD, LCOE], partitioned: true}
