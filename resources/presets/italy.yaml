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
italy-jobs-by-industry: &a64
  public: eurostat-employment-a64-italy/eurostat_occupazione_a64_italia.csv
  columns: {industry: nace_r2, value: occupati_migliaia}
  where: {anno: "{year}"}
  constants: {zone: IT}
  keep:
    industry: '(?!C16-C18|C22_C23|C24_C25|C29_C30|C31-C33|J58-J60|M69-M71|M73-M75|L68A|U99)[A-U]\d.*|[BFIT]'
  scale: 1000
italy-national-jobs: # the same, for a study with ISTAT's codes of regions
  <<: *a64
  crosswalk:
    IT: ["01", "02", "03", "04", "05", "06", "07", "08", "09", "10",
         "11", "12", "13", "14", "15", "16", "17", "18", "19", "20"]
# ASIA covers firms only: no farms, no government, no public schools or hospitals, no associations.
asia-107-provinces:
  public: asia-provinces-sections/imprese_province.csv
  columns: {zone: codice_provincia, industry: modalita, value: valore}
  where: {anno: "{year}", dimensione: sezione, indicatore: addetti}
  lacks: [P, Q, S94]

# The State's payroll, for `employment.clues.workplaces`. It lacks councils, regions, universities
# and the health service. Each `covers` is its staff over the national accounts' jobs in 2022.
noipa-offices: &noipa # ministries, police, courts and tax offices
  public: noipa-state-employees/EntryPendolarismo_202501.csv
  year: 2025
  separator: ";"
  columns: {zone: municipality, industry: administration, value: number of employees}
  level: municipality
  repeats: add
  covers: 0.32
  recode:
    industry:
      "*": ""
      MINISTERO*: O
      AGENZIA*: O
      AVVOCATURA*: O
      CORTE DEI CONTI: O
      ISPETTORATO*: O
      PRESIDENZA*: O
      MINISTERO DELL'ISTRUZIONE*: ""
      MINISTERO UNIVERSITA'*: "" # academies and conservatories
      MINISTERO DELLA DIFESA: "" # all booked in Rome, like the Guardia di Finanza
    zone: &noipa-towns # accents are written as apostrophes, and three offices lie abroad
      {ALI' TERME: "083003", BARZANO': "097006", BUDDUSO': "090017", CANICATTI': "084011",
       CANTU': "013041", CARRE': "024024", CARRU': "004043", CASTELFRANCO PIANDISCO': "051040",
       CAVAGLIA': "096016", CEFALU': "082027", CIRIE': "001086", CIRO': "101007",
       CIRO' MARINA: "101008", CITTA' DELLA PIEVE: "054012", CITTA' DI CASTELLO: "054013",
       CITTA' SANT'ANGELO: "068012", CODOGNE': "026019", CUORGNE': "001098",
       DOBERDO' DEL LAGO: "031003", DOLCE': "023031", FENEGRO': "013100", FORLI': "040012",
       FOSSO': "027017", FRANCIA: "", GAMBOLO': "018068", MASERA' DI PADOVA: "028048",
       MONDOVI': "004130", MONTA': "004133", MUGGIO': "108034", NARDO': "075052",
       PATERNO': "087033", PETRONA': "079095", PLATI': "080060", PONT-CANAVESE: "001199",
       PONTE SAN NICOLO': "028069", QUERO VAS: "025070", RICCO' DEL GOLFO DI SPEZIA: "011023",
       ROSA': "024087", SALO': "017170", SAN DONA' DI PIAVE: "027033",
       SAN DORLIGO DELLA VALLE-DOLINA: "032004", SAN MICHELE MONDOVI': "004210",
       SAN NICOLO' GERREI: "111064", SAN TEODORO: "090092", SANTA MARIA LA CARITA': "063090",
       SANTHIA': "002133", SCORZE': "027037", SENORBI': "111075", SERRA RICCO': "010058",
       SPAGNA: "", SVIZZERA: "", TORPE': "091094", TORTOLI': "091095", UGGIATE-TREVANO: "013228",
       VIGGIU': "012139", VILLA D'ALME': "016239", VILLANOVA MONDOVI': "004245",
       VALVERDE: "087052"}
noipa-schools: # those of Aosta, Bolzano and Trento are paid locally, and absent
  <<: *noipa
  covers: 0.78
  recode:
    industry: {"*": "", MINISTERO DELL'ISTRUZIONE*: P}
    zone: *noipa-towns
autonomous-schools: # so these get as many teachers a resident as the rest of Italy
  public: italy-municipalities-current/pop_comuni_latest.csv
  year: 2023
  columns: {zone: ITTER107, value: Value}
  constants: {industry: P}
  keep: {zone: '(007|021|022)\d{3}'}
  repeats: add
  covers: 0.016
noipa-forces: # defence and the Guardia di Finanza, by where all those in uniform live
  public: noipa-state-employees/EntryAmministratiPerFasciaDiReddito_202501.csv
  year: 2025
  separator: ";"
  columns: {zone: region of residence, value: occurrence number}
  where: {sector: PERSONALE DIFESA SICUREZZA E SOCCORSO PUBBLICO}
  constants: {industry: O}
  recode: {zone: {ESTERO: "", EMILIA ROMAGNA: "08", TRENTINO ALTO ADIGE: "04"}}
  level: region
  repeats: add
  covers: 0.24
