# Croatia from 2015 to 2050: the fleet, variables and limits of Prebeg et al., with public hourly series (7 MB).
# The column `source` of each table says what is the paper's and what is assumed.
name: croatia

pathways:
  inputs:
    series: open-data
    plants: resources/pathways/croatia/plants.csv
    technologies: resources/pathways/croatia/technologies.csv
    variables: resources/pathways/croatia/variables.csv
    outlook: resources/pathways/croatia/outlook.csv
    designs: resources/pathways/croatia/designs.csv
  horizon: {first_year: 2015, last_year: 2050, heat_growth: 0.02}
  money: {discount_rate: 0.08, inflation: 0.035, market_price_eur_per_mwh: 45}
  limits: {import_share: 0.04, target_year: 2020, target_share: 0.39}
  vehicles: {charging: v2g, battery_kwh: 24, driving_kwh_per_day: 6, charger_kw: 3.7, efficiency: 0.9}
  search: {population: 60, generations: 120, seed: 0}
  notes:
    - The paper gives no costs but those of nuclear power and imports. Investments and fuel prices are those of the
      H2RES model; efficiencies, fixed costs and operating costs are assumed. There is no price on CO2.
    - Imports cost 45 EUR/MWh in every hour, the paper's mean, for want of hourly prices.
    - The number of electric vehicles (a million by 2050), their 6 kWh a day, their 3.7 kW chargers and the 90 %
      efficiency are assumed. The paper only plots its fleet.
    - Demand is scaled to the paper's 17.89 TWh in 2015 and 21.05 TWh in 2050, and each hydro plant to its mean output
      in Table 2. The heat of 2020 stands for that of 2015.
    - Which wind and solar series belongs to which of the six sites is assumed. So is that the 259 MW of other
      renewables are wind, spread evenly over the four coastal sites.
    - Of the national plans, the 500 MW of coal in 2020 are built, and the 192-928 MW of hydro are not. Each
      district-heating unit that closes is assumed to be replaced by one of the same size.
    - The 232 MW of thermal plants that the paper's Table 4 leaves open are taken as Plomin B and a unit in Zagreb.
    - Only Velebit pumps, within its lower basin and on the turbines that its river leaves free.
    - The paper's own figures disagree in places. Its installed power does not follow from its variables, and its
      three shares add up to 96 %.
