# The self-employed and the unemployed. Each European table takes a `country`.

# Persons employed and employees in five branches. This release of 2019 is whole up to 2017.
ameco-self-employed:
  <<: &ameco
    public: ameco-gdp/AMECO12_2019.TXT
    encoding: latin-1
    decimal: "."
    separator: ";"
    columns: {country: CODE, industry: CODE, status: CODE, value: "{year}"}
    strip: {country: '\..*', industry: '.*\.1\.0\.0\.0\.N[EW]T', status: '.*\.|[1245M]$'}
    recode:
      country: {ROM: ROU}
      industry: {"*": "", 1: A, 2: B-E, M: C, 4: F, 5: G-U}
      status: {"*": "", NET: employed, NWT: employees}
    missing: unknown
  year: 2017
  keep: {country: "{iso3}"}
  otherwise: {<<: *ameco, year: 2017, keep: {country: EU15}} # it lacks Switzerland's employees

# By NUTS 2 region. The figures after 2022 are forecasts.
ardeco-unemployed: &ardeco
  public: ardeco-employment/RNUTN_Unemployment.xlsx
  sheets: Data
  columns: {zone: NUTS, value: "{year}"}
  scale: 1000
  <<: &nuts2
    keep: {zone: "(?!NO0B|..ZZ|HR04|UKI[12]|UKM[23]){country}.."} # some regions are there twice
    missing: unknown
    optional: true
ardeco-total-jobs:
  <<: *ardeco
  public: ardeco-employment/SNETD_Employment.xlsx
lfs-unemployment-rates: # 2000 to 2019
  <<: *nuts2
  public: ardeco-employment/lfst_r_lfu3rt.xlsx
  sheets: Sheet 1
  header_row: [12, 11]
  columns: {zone: GEO (Codes), value: "{year}"}
  keep: {zone: "(?!NO0[1345]|HR04|UKI[12]|UKM[23]|IE0[12]|LT00|HU10|SI0[12]){country}.."}

# Italy's 103 provinces of 1995, from 1996 to 2019.
istat-unemployment-rates:
  public: unemployment-provinces/unemp_it.RData
  sheets: unemp_it
  columns: {zone: prov, value: unrate}
  where: {year: "{year}"}
  pad: {zone: 3}
  level: province
# ISTAT's business accounts by province and section. Education and health are mostly public, and in
# real estate they count the owners of property as workers.
istat-self-employed:
  public: istat-frame-territoriale/frame_territoriale_2023.xlsx
  year: 2023
  sheets: "*_Province_Sez_[!LPQ]*"
  header_row: 3
  columns: {zone: Unità territoriale sovracomunale, industry: sheet name}
  across: status
  strip: {industry: ".*_Sez_+"}
  recode:
    status: {"*": "", Addetti: employed, Dipendenti: employees}
    industry: {B_e_C: B-C}
    zone: {Valle d'Aosta*: "007", Reggio Calabria: "080"}
  level: province
  missing: unknown
