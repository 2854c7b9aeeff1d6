# Publishers' layouts: Italy with today's 107 provinces. Each is a set of the keys that any input
# takes. Those by municipality need italy/successors.csv among the study's crosswalks.

istat-municipalities-2024:
  public: italy-municipalities-current/Elenco-comuni-italiani.csv
  year: 2024
  separator: ";"
  columns:
    region: Codice Regione
    province: Codice Provincia (Storico)(1)
    municipality: Codice Comune formato alfanumerico
    name: Denominazione in italiano
# The town halls and areas of 2011. A merger gets the town hall of its largest part.
istat-town-halls:
  public: italy-geography/ElencoUnitaAmministrative2011.csv
  year: 2011
  columns:
    zone: PRO_COM_T
    population: POP_2011
    area_km2: SUPERFICIE (in KMQ)
    lon: X_WGS84_32N
    lat: Y_WGS84_32N
  repeats: add
istat-population-2023:
  public: italy-municipalities-current/pop_comuni_latest.csv
  year: 2023
  columns: {zone: ITTER107, population: Value}
  keep: {zone: '\d{6}'}
  repeats: add

istat-beds-2023:
  public: tourism-municipalities/istat-facilities-2023.csv
  year: 2023
  columns: {zone: cod istat, value: totale esercizi ricettivi letti}
  keep: {zone: '\d{6}'}
  repeats: add
# Small municipalities have no row, and share what is left of their province's total.
istat-nights-2023:
  public: tourism-municipalities/istat-arrivals-2023.csv
  year: 2023
  columns:
    zone: [cod. istat, cod. prov.]
    name: comune
    foreign: presenze totale esercizi non residenti
    home: presenze totale esercizi residenti
  keep: {zone: '\d{3}|\d{6}', name: "(?!Altri comuni).*"}
  repeats: add

# The national accounts' jobs in 63 industries, without the sums that the file lists beside them.
italy-national-jobs:
  public: eurostat-employment-a64-italy/eurostat_occupazione_a64_italia.csv
  columns: {industry: nace_r2, value: occupati_migliaia}
  where: {anno: "{year}"}
  constants: {zone: IT}
  keep:
    industry: '(?!C16-C18|C22_C23|C24_C25|C29_C30|C31-C33|J58-J60|M69-M71|M73-M75|L68A|U99)[A-U]\d.*|[BFIT]'
  scale: 1000
# ASIA covers firms only: no farms, no government, no public schools or hospitals, no associations.
asia-107-provinces:
  public: asia-provinces-sections/imprese_province.csv
  columns: {zone: codice_provincia, industry: modalita, value: valore}
  where: {anno: "{year}", dimensione: sezione, indicatore: addetti}
  lacks: [P, Q, S94]
