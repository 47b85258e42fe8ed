name: demo
countries: [GB, NL, DE, DK, FR, 'NO']
bounds: [-9.0, 43.0, 15.5, 64.0]
solver: highs
solver_options: {}
solver_threads: 1
time:
  years: [2015, 2016]
  months: [10]
  step_hours: 3
  max_demand_gap_hours: 3
inputs:
  weather:
    files: []
    cds_years: []
    synthetic_seed: 1
    resolution_deg: 0.5
  land: {path: null, url: null, dataset: bundled, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null}
  eez: {path: null, url: null, dataset: synthetic, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null}
  depth: {path: null, url: null, dataset: synthetic, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null}
  farms: {path: null, url: null, dataset: synthetic, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null}
  sites: null
  site_series: null
  targets: {path: resources/paper/table1.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null}
  demand: {path: null, url: null, dataset: synthetic, sha256: null, size_mb: null, timezone: null, day_first: null,
    decimal: null, encoding: null}
  onshore_series: null
  pv_series: null
  ror_series: null
  inflow_series: null
  plants: {path: resources/demo/plants.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null}
  hydro: {path: resources/demo/hydro.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null}
  buses: {path: resources/demo/buses.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null}
  links: {path: resources/demo/links.csv, url: null, dataset: null, sha256: null, size_mb: null, timezone: null,
    day_first: null, decimal: null, encoding: null}
  technologies: {path: resources/technologies.csv, url: null, dataset: null, sha256: null, size_mb: null,
    timezone: null, day_first: null, decimal: null, encoding: null}
candidates: {countries: null, max_latitude: 70.0, max_depth_m: 999.0, min_shore_km: 22.2, max_shore_km: 222.0,
  density_mw_per_km2: 6.0, usable_share: 0.5, reference_area_km2: null, legacy_min_mw: 100.0}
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
  quotas: {}
  threshold_share: 0.5
  windows: {length: 1, demand_share: 0.3}
  search: {start: PROD, time_limit_s: 600.0, mip_gap: 0.01, runs: 30, iterations: 5000, neighbours: 500,
    radius: 1, temperature: 100.0, cooling: 10.0, seed: 0}
sizing:
  extendable: [offshore, ocgt, ccgt, battery, ac, dc]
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
- schemes: [PROD, COMP]
  partitioned: [true, false]
  years: null
  capex_multipliers: [1.0, 0.5]
  costs: []
  co2_shares: null
- schemes: [PROD, COMP]
  partitioned: [true]
  years: [2015-2016]
  capex_multipliers: [1.0]
  costs: []
  co2_shares: null
report:
  notes: ['The fleet, grid and emissions are round figures near the real national totals. Norway ends
      at 64 N.']
  published_tables: []
