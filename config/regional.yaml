# A made-up country of six regions, 2020-2031. It needs no download.
name: regional

regional:
  synthetic: true
  inputs:
    regions: resources/regional/example/regions.csv
    sources: resources/regional/example/sources.csv
    years: resources/regional/example/years.csv
    potentials: resources/regional/example/potentials.csv
    costs: resources/regional/example/costs.csv
    shapes: resources/regional/example/shapes.geojson
    trajectories: resources/regional/example/trajectories.csv
    history: resources/regional/example/history.csv
  transmission_cost_per_mwh_km: 0.02
  min_potential_use: 0.1
  max_source_share: 0.6
  discount_rate: 0.05
