# Pinned files that cover Europe. Each takes a `country`, and those of a year a `year`.
# The zones are those of NUTS 2021, without Svalbard and Jan Mayen, which have no accounts.

nuts-zones:
  public: nuts-label-points/NUTS_LB_2021_4326.geojson
  year: 2021
  columns: {zone: NUTS_ID, name: NAME_LATN, level: LEVL_CODE}
  where: {CNTR_CODE: "{country}", LEVL_CODE: [2, 3]}
  recode: {level: {2: nuts2, 3: nuts3}}
  keep: {zone: "(?!NO0B).*"}
  confirmed: true # overseas regions do lie far away
nuts-areas:
  public: nuts-correspondence/n3_cm_v2016_v2021.csv
  columns: {zone: code_v2021, area_km2: areaKm}
  keep: &nuts3 {zone: "(?!NO0B){country}..."}
  repeats: add
  optional: true
nuts-population:
  <<: &population
    public: eurostat-regional-accounts/demo_r_pjanaggr3.tsv
    columns: {zone: geo, population: OBS_VALUE}
    where: {TIME_PERIOD: "{year}", sex: T, age: TOTAL}
    keep: *nuts3
    <<: &converted {nuts: 2021, missing: unknown}
  year: 2016 # the copy's first
  otherwise: {<<: *population, year: 2019} # its last for the United Kingdom

wiod-domestic: &wiod
  public: wiod-niot-europe/{iso3}_NIOT_nov16.csv
  header_row: 1
  columns: {product: Code}
  across: user
  where: {Year: "{year}", Origin: [Domestic, TOT]}
  others: ignore
  recode:
    product: {TXSP: taxes, IntTTM: taxes, VA: value_added, GO: output, PURNR: non_residents}
    user:
      CONS_h: households
      CONS_np: npish
      CONS_g: government
      GFCF: investment
      INVEN: inventories
      EXP: exports
wiod-imports:
  <<: *wiod
  where: {Year: "{year}", Origin: Imports}
wiod-dollars-a-euro:
  public: wiod-niot-europe/Exchange_rates.xlsx
  sheets: EXR
  columns: {value: "_{year}"}
  where: {Acronym: DEU} # any country whose currency is the euro

# The copy has Poland from 2016, and of France only the totals of NUTS 2 from 2017.
nuts2-jobs:
  <<: &jobs
    public: eurostat-nuts3-employment/Eurostats_NUTS3_Empers.csv
    columns: {zone: GeoId}
    across: industry
    where: {Date: "{year}"}
    strip: {zone: "dcid:nuts/", industry: Count_Person_Employed_NACE/}
    recode: {industry: {Count_Person_Employed: total}}
    <<: *converted
  keep: &ten {zone: "(?!NO0B){country}..", industry: "A|B-E|C|F|G-I|J|K|L|M-N|O-Q|R-U"}
  otherwise: {<<: *jobs, keep: *ten, year: 2017}
  optional: true
nuts3-jobs: # and NUTS 2 again, for the gaps
  <<: *jobs
  keep: &any {zone: "(?!NO0B){country}...?", industry: "[A-U](-[A-U])?|total"}
  otherwise: {<<: *jobs, keep: *any, year: 2017}
  optional: true

nuts2-jobs-and-totals: # each region's total and the nation's branches bound the withheld cells
  <<: *jobs
  keep: {zone: "(?!NO0B){country}(..)?", industry: "A|B-E|C|F|G-I|J|K|L|M-N|O-Q|R-U|total"}
  optional: true
nuts2-manufacturing: # by division; the nation's rows give the totals for the withheld cells
  public: eurostat-manufacturing-nuts2/EMPL_persons_raw_data.xlsx
  year: 2022
  columns: {zone: NUTS_ID, industry: Sector, value: Empl_pers}
  keep: {zone: "{country}(..)?", industry: C.*}
  optional: true
  missing: unknown
ardeco-branch-jobs: # to 2019; manufacturing is not apart
  <<: &ardeco
    optional: true
    columns: {zone: NUTS, industry: NACE, value: "{year}"}
    encoding: latin-1
    keep: {zone: "(?!NO0B){country}.."}
    <<: *converted
  public: ardeco-employment/SNETZ.csv
  scale: 1000
ardeco-branches: {<<: *ardeco, public: ardeco-employment/SUVGZ.csv} # value added, to 2019
ardeco-jobs: # in all industries
  public: ardeco-employment/SNETD_Employment.xlsx
  sheets: Data
  columns: {zone: NUTS, value: "{year}"}
  constants: {industry: total}
  keep: {zone: "(?!NO0B){country}.."}
  scale: 1000
  missing: unknown

# Great Britain's jobs by division, 2015 to 2021. Most of the self-employed are missing, and with
# them farms and domestic staff.
uk-division-jobs:
  public: uk-regions-industries/ITL2_Employment_countandpercent2digitSIC_BRESopen15to21.rds
  columns: {zone: GEOGRAPHY_CODE, industry: INDUSTRY_CODE, value: COUNT}
  where: {DATE: "{year}"}
  keep: {industry: '(?!0[1-3]|9[7-9])\d\d'}
  missing: unknown
# The United Kingdom's value added, to 2022. Totals, sections and divisions share one column.
uk-nuts2-industries:
  <<: &ons
    columns: {zone: ITL code, industry: SIC07 code, value: "{year}"}
    strip: {industry: '^(?!L )[A-Z-]+ \(|(?<!\(68)\)$'} # "CA (10-12)" is read as 10-12
    recode: {zone: {"TL*": "UK*"}, industry: {"1-3": A, "5-9": B, "L (68)": L}}
    decimal: "."
  public: uk-regions-industries/gva_itl2_current_prices.csv # mining is left out, as most of it is offshore
  keep:
    industry: A|10-12|13-15|16-18|19-21|2[2-9]|30|31-33|35|36-39|41-43|45-47|49|50-51|52|53|55-56|58-63|64-66|L|69-75|77-82|84|85|86-88|90-93|94-96|97-98
uk-nuts3-industries:
  <<: *ons
  public: uk-regions-industries/gva_itl3_current_prices.csv
  keep:
    industry: 10-12|13-15|16-18|19-23|24-25|26-27|28-30|31-33|35-39|41-43|45-47|49-51|52|53|55-56|58-60|61-63|64-66|69-75|77-82|84|85|86-88|90-93|94-96
uk-value-added:
  public: uk-regions-industries/gva_itl3_current_prices.csv
  columns: {zone: ITL code, value: "{year}"}
  where: {SIC07 code: Total}
  decimal: "."
  recode: {zone: {"TL*": "UK*"}}

nuts-gdp:
  public: eurostat-regional-accounts/nama_10r_3gdp_linear.csv.gz
  columns: {zone: geo, value: OBS_VALUE}
  where: {TIME_PERIOD: "{year}", unit: MIO_EUR}
  keep: &both {zone: "(?!NO0B){country}...?"}
  <<: *converted
  otherwise: # an older copy, which still has the United Kingdom
    public: eurostat-regional-accounts/eurostat_gdp.csv
    year: "{year}"
    columns: {zone: geo, value: NUM_EUR}
    where: {time: "{year}"}
    strip: {zone: nuts/}
    keep: *both
    <<: *converted
  optional: true
nuts-branches:
  public: eurostat-value-added-regions/economy_nuts2_all_columns.csv
  columns: {zone: geo}
  where: {year: "{year}"}
  across: industry
  recode:
    industry:
      "*": ""
      gva_sector_a: A
      gva_sector_bde: B-E
      gva_sector_c: C
      gva_sector_f: F
      gva_sector_ghi: G-I
      gva_sector_j: J
      gva_sector_k: K
      gva_sector_l: L
      gva_sector_mn: M-N
      gva_sector_opq: O-Q
      gva_sector_rstu: R-U
  <<: &nuts2 {keep: {zone: "(?!NO0B){country}.."}, optional: true, <<: *converted}
nuts-income:
  public: eurostat-regional-accounts/nama_10r_2hhinc_tabular.tsv
  columns: {zone: geo, value: OBS_VALUE}
  where: {TIME_PERIOD: "{year}", unit: MIO_EUR, direct: BAL, na_item: B6N}
  <<: *nuts2
nuts-investment:
  public: eurostat-regional-accounts/nama_10r_2gfcf_tabular.tsv
  columns: {zone: geo, value: OBS_VALUE}
  where: {TIME_PERIOD: "{year}", currency: MIO_EUR, nace_r2: TOTAL}
  <<: *nuts2
  keep: {zone: "(?!NO0B|..ZZ){country}.."} # what is invested outside every region may be negative
nuts-nights:
  public: eurostat-tourism-emissions/tour_occ_nin2.tsv
  year: 2023 # the copy begins with the pandemic
  columns: {zone: geo, guests: c_resid, value: OBS_VALUE}
  where: {TIME_PERIOD: "{year}", unit: NR, nace_r2: I551-I553}
  recode: {guests: {FOR: foreign, DOM: home, TOTAL: ""}}
  keep: *both
  optional: true
  <<: *converted
nuts-road-loaded: # NUTS 3, added up to NUTS 2
  public: eurostat-road-tonnes-loaded/road_go_na_rl3g_transport.tsv
  columns: {zone: geo, tonnes: "{year}"}
  strip: {zone: .$}
  repeats: add
  scale: 1000
  <<: *nuts2

# Eurostat's replies by region, of one level or both. Add the query as `eurostat`.
eurostat-nuts2: &reply
  columns: {zone: geo, industry: nace_r2, value: OBS_VALUE, population: OBS_VALUE, tonnes: OBS_VALUE}
  where: {TIME_PERIOD: "{year}"}
  keep: {zone: "(?!NO0B){country}.."}
  unknown_zones: set_aside
  optional: true
  <<: *converted
eurostat-nuts3: {<<: *reply, keep: *nuts3}
eurostat-nuts2-and-3: {<<: *reply, keep: *both}

# Tonnes of carbon dioxide. The workbook has labels and no codes.
air-emissions:
  public: eurostat-tourism-emissions/env_ac_ainah_r2_EU_2019.xlsx
  year: 2019
  sheets: Sheet 1
  header_row: [10, 9]
  columns: {industry: NACE_R2 (Labels), value: Carbon dioxide}
  where: {GEO (Labels): "{name}"}
  constants: {measure: industry_co2_tonnes}
  optional: true
  recode:
    industry:
      "Crop and*": A01
      "Forestry*": A02
      "Fishing and*": A03
      "Mining and*": B
      "Manufacture of food*": C10-12
      "Manufacture of textiles*": C13-15
      "Manufacture of wood*": C16
      "Manufacture of paper*": C17
      "Printing*": C18
      "Manufacture of coke*": C19
      "Manufacture of chemicals*": C20
      "Manufacture of basic pharmaceutical*": C21
      "Manufacture of rubber*": C22
      "Manufacture of other non-metallic*": C23
      "Manufacture of basic metals*": C24
      "Manufacture of fabricated*": C25
      "Manufacture of computer*": C26
      "Manufacture of electrical*": C27
      "Manufacture of machinery*": C28
      "Manufacture of motor*": C29
      "Manufacture of other transport*": C30
      "Manufacture of furniture*": C31_32
      "Repair and*": C33
      "Electricity*": D
      "Water collection*": E36
      "Sewerage*": E37-39
      "Construction*": F
      "Wholesale and*": G45
      "Wholesale trade*": G46
      "Retail trade*": G47
      "Land transport*": H49
      "Water transport*": H50
      "Air transport*": H51
      "Warehousing*": H52
      "Postal and*": H53
      "Accommodation*": I
      "Publishing*": J58
      "Motion picture*": J59_60
      "Telecommunications*": J61
      "Computer*": J62_63
      "Financial*": K64
      "Insurance*": K65
      "Activities auxiliary*": K66
      "Real estate*": L
      "Legal and*": M69_70
      "Architectural*": M71
      "Scientific*": M72
      "Advertising*": M73
      "Other professional*": M74_75
      "Rental and*": N77
      "Employment*": N78
      "Travel agency*": N79
      "Security*": N80-82
      "Public administration*": O
      "Education*": P
      "Human health*": Q86
      "Residential*": Q87_88
      "Creative*": R90-92
      "Sports activities*": R93
      "Activities of membership*": S94
      "Repair of*": S95
      "Other personal*": S96
      "Activities of households*": T
      "Activities of extraterritorial*": ""

# For `employment.clues.workplaces`: hotels and restaurants are where visitors stay.
hotels-by-nights:
  public: eurostat-tourism-emissions/tour_occ_nin2.tsv
  year: 2023
  columns: {zone: geo, value: OBS_VALUE}
  where: {TIME_PERIOD: "{year}", unit: NR, nace_r2: I551-I553, c_resid: TOTAL}
  constants: {industry: I}
  covers: 0.35 # an assumption
  <<: *nuts2
