# The offline example of the target `pathways`: a made-up country of about 1 GW, from 2015 to 2050.
name: pathways-example

pathways:
  synthetic: true
  inputs:
    series: synthetic
    plants: resources/pathways/example/plants.csv
    technologies: resources/pathways/example/technologies.csv
    variables: resources/pathways/example/variables.csv
    outlook: resources/pathways/example/outlook.csv
  horizon: {first_year: 2015, last_year: 2050, heat_growth: 0.005}
  money: {discount_rate: 0.08, inflation: 0.035, market_price_eur_per_mwh: 55}
  limits: {import_share: 0.04, target_year: 2020, target_share: 0.28}
  vehicles: {charging: v2g, battery_kwh: 40, driving_kwh_per_day: 6, charger_kw: 3.7}
  search: {population: 32, generations: 30, seed: 0}
