# $country in $year, from Eurostat. Replies are stored on first use; `filiera check --refresh` asks again.
# The geography is GISCO's NUTS 2021: © EuroGeographics for the administrative boundaries,
# for non-commercial use only.
name: $lower-$year
title: $country in $year

zones:
  levels: [nuts2, nuts3]
  table:
    preset: gisco-points
    where: {CNTR_CODE: $country, LEVL_CODE: [2, 3]}
    recode: {level: {2: nuts2, 3: nuts3}}
  details:
    preset: eurostat-regions
    eurostat: demo_r_pjanaggr3?geoLevel=nuts3&time=$year&sex=T&age=TOTAL
    year: $year
    keep: {zone: $country...}
  outside: [${country}ZZ, ${country}ZZZ, ${country}XX, ${country}XXX]
  # If a file has the codes of another NUTS version, list them in a table of `code` and `zone`:
  # crosswalk: crosswalk.csv

boundaries:
  nuts2: {preset: gisco-shapes, where: {CNTR_CODE: $country, LEVL_CODE: 2}}
  nuts3: {preset: gisco-shapes, where: {CNTR_CODE: $country, LEVL_CODE: 3}}

national:
  year: $year
  unit: million euro
  supply:
    preset: eurostat-tables
    eurostat: naio_10_cp15?geo=$country&time=$year&unit=MIO_EUR
    year: $year
  # Use at purchasers' prices is published by every country. Where there is use at basic prices,
  # it is better: change cp16 to cp1610, take out `use_is`, and add `imports`.
  use:
    preset: eurostat-tables
    eurostat: naio_10_cp16?geo=$country&time=$year&unit=MIO_EUR
    year: $year
  use_is: purchasers
  # imports:
  #   preset: eurostat-tables
  #   eurostat: naio_10_cp1610?geo=$country&time=$year&unit=MIO_EUR
  #   year: $year
  #   where: {stk_flow: IMP}
  # rebalance: true # if cells are suppressed or miss their totals

employment:
  sources:
    - &sectors
      preset: eurostat-regions
      eurostat: nama_10r_3empers?geoLevel=nuts3&time=$year&unit=THS&wstatus=EMP
      year: $year
      keep: {zone: $country..., industry: "A|B-E|C|F|G-I|J|K|L|M_N|O-Q|R-U"}
      scale: 1000
    - preset: eurostat-regions # by division; without it, manufacturing is one sector
      eurostat: $business&geoLevel=nuts2&time=$year
      year: $year
      keep: {zone: $country.., industry: '[B-N]\d\d|S95'}
    - *sectors # again, for its totals

accounts:
  value_added:
    preset: eurostat-regions
    eurostat: nama_10r_3gdp?geoLevel=nuts3&time=$year&unit=MIO_EUR
    year: $year
    keep: {zone: $country...}

trade: {down_to: nuts3}

freight:
  loaded:
    preset: eurostat-regions
    eurostat: road_go_na_rl3g?time=$year&unit=THS_T&nst07=TOTAL
    year: $year
    keep: {zone: $country...}
    scale: 1000
  unloaded:
    preset: eurostat-regions
    eurostat: road_go_na_ru3g?time=$year&unit=THS_T&nst07=TOTAL
    year: $year
    keep: {zone: $country...}
    scale: 1000
