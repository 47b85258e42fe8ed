# An off-grid plant for a made-up settlement, in the weather of Sand Point, Alaska. It runs offline.
# For your own site, replace the three inputs and the notes. docs/hybrid.md explains every file and setting.
name: hybrid

hybrid:
  inputs:
    load: synthetic  # Or a table of `time` and `load_kw`.
    weather: bundled  # Or a TMY3, EPW or PVGIS year, or a table of measurements.
    catalogue: resources/hybrid/catalogue.csv
  time:
    base: chronological  # Or typical_days, which is faster and hides windless spells.
  choice:
    max_turbine_types: 1
    max_hub_heights: 1
    max_panel_types: 1
  reliability:
    reserve_factor: 1.1
  economics:
    fuel_price_per_l: 1.6
    discount_rate: 0.06
  limits:
    investment: 4000000
    land_m2: 20000
  sweeps:
    - {fuel_prices_per_l: [1.0, 2.2]}
    - {discount_rates: [0.1]}
  notes:
    - >-
      Every price, life and area in the catalogue is an assumption, scaled from the costs per kW and kWh of the
      Ushant study where it has them. So are the fuel price, the discount rate and the limits.
