# The 16 regions of Taghizadeh-Yazdi and Mohammadi-Balani (2020), for 5 sources over 2020-2029.
# Population and borders are real. The paper publishes no inputs, so the rest is assumed.
name: iran

regional:
  inputs:
    regions: iran-census
    shapes: iran-census
    sources: resources/regional/iran/sources.csv
    years: resources/regional/iran/years.csv
    potentials: resources/regional/iran/potentials.csv
    costs: resources/regional/iran/costs.csv
    comparison: resources/regional/iran/table4.csv
  transmission_cost_per_mwh_km: 0.02
  min_potential_use: 0.05
  max_source_share: 0.6
  notes:
    - >-
      All costs, potentials, capacity factors, existing capacities, construction times, budgets and share bounds are
      assumptions: round figures of a plausible size, from no survey or publication. This is not advice for Iran.
    - >-
      Demand is an assumption: the 274.6 TWh generated in 2014 (IEA), growing by 3% a year. So is the target, which
      rises from 0.7% to 2.05% of it. Hydro means small plants; the existing large dams are left out.
    - >-
      The comparison is Table 4 of Taghizadeh-Yazdi and Mohammadi-Balani (2020), read as installed capacity. The paper
      publishes none of its inputs, so this plan does not reproduce it. The target was chosen to give a total of the
      same order, so a likeness between the two confirms nothing.
