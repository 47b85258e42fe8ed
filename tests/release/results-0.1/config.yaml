name: own
countries: [NA]
bounds: null
solver: highs
solver_options: {}
solver_threads: 1
time:
  years: [2016]
  months: [2]
  step_hours: 12
  max_demand_gap_hours: 3
inputs:
  weather: null
  land: {path: land.geojson, url: null, dataset: null, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null, unit: null}
  eez: null
  depth: null
  exclusions: []
  farms: null
  sites: {path: sites.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null, unit: null}
  site_series: {path: series.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null, unit: null}
  targets: null
  demand: {path: demand.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null, unit: null}
  onshore_series: null
  pv_series: null
  ror_series: null
  inflow_series: null
  plants: null
  hydro: null
  buses: {path: buses.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null, unit: null}
  links: null
  technologies: {path: resources/technologies.csv, url: null, dataset: null, sha256: null, size_mb: null,
    timezone: null, day_first: null, decimal: null, encoding: null, unit: null}
candidates: {countries: null, max_latitude: 70.0, max_depth_m: 999.0, min_shore_km: 22.2, max_shore_km: 222.0,
  density_mw_per_km2: 6.0, usable_share: 0.5, reference_area_km2: 442.5, legacy_min_mw: 100.0}
offshore:
  turbines: [Vestas_V164_7MW_offshore, Vestas_V164_7MW_offshore, Vestas_V90_3MW, Vestas_V90_3MW]
  class_speeds_m_s: [9.5, 8.0, 6.5]
  hub_height_m: null
  turbulence_intensity: null
  min_factor: 0.01
onshore: {turbine: Vestas_V112_3MW}
pv: {panel: CSi}
hydro: {flood_quantile: 0.9, phs_hours: 6.0}
siting:
  quotas: {NA: 1}
  threshold_share: 0.5
  bound: quick
  windows: {length: 1, demand_share: 0.3}
  search: {algorithm: auto, effort: 1.0, start: PROD, time_limit_s: 600.0, mip_gap: 0.01, runs: 1, iterations: 20,
    neighbours: null, radius: null, temperature: null, cooling: null, seed: 0}
  value: {priced_years: null, kept_back_years: null, most_years: null, rounds: 3}
sizing:
  extendable: [offshore, ccgt, battery]
  discount_rate: 0.0
  connection_share: 0.0
  lost_load_eur_per_mwh: 3000.0
  co2_price_eur_per_t: 41.85
  co2_share: 0.1
  reserve_margin: 0.2
  peak_share: 0.05
  link_losses: false
  link_limit: null
sweeps:
- schemes: [PROD, COMP, VALUE]
  partitioned: [true]
  years: null
  capex_multipliers: [1.0]
  costs: []
  co2_shares: null
report:
  notes: []
  published_tables: []
