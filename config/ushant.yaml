# Ushant island in 2016: P. Haessig's case "Fixed lifetime, round & reasonable", whose optimum is 248.752 EUR/MWh.
name: ushant

hybrid:
  inputs:
    load: &data
      url: https://raw.githubusercontent.com/Microgrids-X/Microgrids.py/289da9f3270c6d3a8e8c99e7cae268c63a3d9c31/examples/data/Ouessant_data_2016.csv
      unit: kW
    weather: *data
    catalogue: resources/hybrid/ushant.csv
  site:
    timezone: UTC
    wind_speed_factor: 1.059
    wind_height_m: 50
  choice:
    continuous: [turbine, panel, diesel, bank]  # Without `turbine`, the wind comes in whole 900 kW units.
  efficiency:
    wind_to_battery: 0.95
    pv_to_battery: 0.95
    battery_to_inverter: 0.9523809523809523  # 1 / 1.05
    wind_to_inverter: 1
    pv_to_inverter: 1
    inverter_to_load: 1
  reliability:
    calm_hours: 0
  economics:
    fuel_price_per_l: 2.0
    discount_rate: 0.05
  notes:
    - Costs, lives and losses are the assumptions of the published case, not quotations.
    - >-
      The published case takes 1.059 times the wind at 10 m as the speed at the hub. So the scaled wind is declared to
      be at the hub, and the height of 50 m has no effect.
    - The file states no time zone. It is read as UTC.
