# Publishers' layouts: regional figures. Each is a set of the keys that any input takes.
# These files cover Europe, so add `keep: {zone: ...}`.

eurostat-regions:
  columns: {zone: geo, industry: nace_r2, value: OBS_VALUE, population: OBS_VALUE, tonnes: OBS_VALUE}
  where: {TIME_PERIOD: "{year}"}
  missing: unknown
eurostat-employment-copy:
  public: eurostat-nuts3-employment/Eurostats_NUTS3_Empers.csv
  columns: {zone: GeoId}
  across: industry
  where: {Date: "{year}"}
  strip: {zone: "dcid:nuts/", industry: Count_Person_Employed_NACE/}
  keep: {industry: "A|B-E|C|F|G-I|J|K|L|M-N|O-Q|R-U"}
  missing: unknown
eurostat-gdp-copy:
  public: eurostat-regional-accounts/eurostat_gdp.csv
  columns: {zone: geo, value: NUM_EUR}
  where: {time: "{year}"}
  strip: {zone: nuts/}

# A CSV export of ISTAT's data browser.
istat-browser:
  quote: "'"
  escape: '"'
  columns: {zone: REF_AREA, value: Observation}
  where: {TIME_PERIOD: "{year}"}

# The 2011 census by census section and ATECO group. Untried on the real file.
istat-census-2011:
  public: istat-census-2011/dati-sce_2011.zip
  year: 2011
  sheets: "*_AttEcon_SCE_2011.txt"
  separator: ";"
  where: {TIPO_SOGGETTO: [IM, IP, NP]}
  columns: {zone: PROCOM, industry: ATECO3, value: ADDETTI}
  pad: {zone: 6, industry: 3}
  repeats: add
  lacks: [A, T]
  # An assumption: above ASIA's 17.3 million in firms, below the national accounts' 24.8 million.
  total_between: [18000000, 22000000]

# ASIA covers firms only: no farms, no government, no public schools or hospitals, no associations.
asia-municipalities:
  public: asia-provinces-sections/imprese_sezioni_comuni.csv
  columns: {zone: codice_istat, industry: sezione, value: valore}
  where: {anno: "{year}", indicatore: addetti}
  crosswalk: {"017018": ["017018", "017154"]}
  lacks: [P, Q, S94]
asia-provinces:
  public: asia-provinces-sections/imprese_province.csv
  columns: {zone: codice_provincia, industry: modalita, value: valore}
  where: {anno: "{year}", dimensione: sezione, indicatore: addetti}
  # Sardinia's provinces were redrawn in 2016, so only their sum is used.
  crosswalk: {"090": "20", "091": "20", "092": "20", "095": "20", "111": "20"}
  lacks: [P, Q, S94]
asia-regions:
  public: asia-regions-ateco/first_lockdown.xlsx
  year: 2018
  sheets:
    [Piemonte, Aosta, Lombardia, Trentino, Veneto, Friuli, Liguria, Emilia, Toscana, Umbria, Marche,
     Lazio, Abruzzo, Molise, Campania, Puglia, Basilicata, Calabria, Sicilia, Sardegna]
  header_row: 1
  last_row: 788
  columns: {zone: sheet name, industry: Ateco 2, value: Addetti}
  recode: {zone: {Aosta: "02", Trentino: "04", Friuli: "06", Emilia: "08"}}
  level: region
  repeats: add
  lacks: [P, Q]

statbel-workers:
  public: other-countries-sut/belgium/sector_structure_by_work_BE_raw.csv
  year: 2011
  columns:
    zone: Plaats van tewerkstelling niveau 3
    industry: [Bedrijfstak niveau 2, Bedrijfstak niveau 1]
    value: Werkende bevolking
  where: {Plaats van tewerkstelling niveau 1: In België}
  strip: {zone: "^Provincie ", industry: ":.*"}
  recode:
    zone:
      Brussels*: BE10
      Antwerpen: BE21
      Limburg: BE22
      Oost-Vlaanderen: BE23
      Vlaams-Brabant: BE24
      West-Vlaanderen: BE25
      Waals-Brabant: BE31
      Henegouwen: BE32
      Luik: BE33
      Luxemburg: BE34
      Namen: BE35

# Hours worked, from a sheet of ISTAT's use table. Add `sheets` and `year`.
istat-hours:
  public: istat-sut-2015-2020/USEPB_63B.xlsx
  header_row: [6, 5]
  year_cell: B3
  where: {column 2: Ore lavorate (migliaia)}
  across: industry
  strip: {industry: ^V}
  keep: {industry: '\d.*|[A-U]'}
# Lombardy's foreign trade, in millions. Add `where: {flusso: import}`, or `export`.
lombardy-trade:
  public: istat-trade-lombardy/commercio_estero_lombardia.csv
  columns: {zone: territorio, product: codice_settore, value: valore_euro}
  where: {anno: "{year}"}
  keep: {product: "[AC]"} # oil and gas are booked where they enter the country
  scale: 0.000001
  customs: true
  recode: {partner: {All countries of the world: all}}
# Value added by NUTS 2 region and branch. Add `keep: {zone: ...}`.
eurostat-branches-copy:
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
