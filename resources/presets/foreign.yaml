# Customs figures, for accounts.exports and accounts.imports.
# Manufactures by Italian province, 1991 to 2025. Sardinia's codes mean the provinces of the year.
istat-exports-provinces:
  public: istat-exports-provinces/coeweb_export_manifattura_per_regione.csv
  columns: {zone: codice, value: export_manifattura_euro}
  where: {anno: "{year}"}
  constants: {product: C}
  keep: {zone: "IT(?!TOT)..."}
  crosswalk: {ITNI1: []} # of no known province
  scale: 0.000001
  customs: true
# The same to one partner, 2022 to 2024. For imports give `columns: {value: "IMP{year}"}`.
istat-exports-provinces-usa: &by_name
  public: istat-exports-provinces/import_export_USA.csv
  columns: {zone: Provincia, value: "EXP{year}"}
  where: {Tipologia: manifattura}
  constants: {product: C, partner: USA}
  recode: {zone: {Aosta: ITC20, Provincia del Sud Sardegna: Sud Sardegna}}
  crosswalk: {Province non specificate e altri stati membri: [], Province diverse: []}
  level: province
  scale: 0.000001
  customs: true
  complete: true
istat-exports-provinces-china:
  <<: *by_name
  public: istat-exports-provinces/import_export_Cina.csv
  constants: {product: C, partner: CHN}

# All goods by Land and partner, 2010 to 2025, for zones of NUTS 2013 or later. The concordance of
# the partners' names is model-labelled.
germany-exports-laender:
  public: germany-exports-laender/51000-0032_all_countries_de.csv
  separator: ;
  header_row: 5
  blocks: {year: '\d{4}', Land: .+}
  columns: {zone: Land, partner: column 1, value: "Ausfuhr: Wert"}
  where: {year: "{year}"}
  constants: {product: A-C}
  others: ignore
  missing: zero
  repeats: add
  confirmed: true
  scale: 0.001
  customs: true
  crosswalk:
    Baden-Württemberg: [DE11, DE12, DE13, DE14]
    Bayern: [DE21, DE22, DE23, DE24, DE25, DE26, DE27]
    Berlin: DE30
    Brandenburg: DE40
    Bremen: DE50
    Hamburg: DE60
    Hessen: [DE71, DE72, DE73]
    Mecklenburg-Vorpommern: DE80
    Niedersachsen: [DE91, DE92, DE93, DE94]
    Nordrhein-Westfalen: [DEA1, DEA2, DEA3, DEA4, DEA5]
    Rheinland-Pfalz: [DEB1, DEB2, DEB3]
    Saarland: DEC0
    Sachsen: [DED2, DED4, DED5]
    Sachsen-Anhalt: DEE0
    Schleswig-Holstein: DEF0
    Thüringen: DEG0
    Ausland: [] # goods of foreign origin
    Restposition: []
  strip: {partner: ' \(ab .*'}
  recode:
    partner: {
      "*": other,
      Angola: AGO, Vereinigte Arabische Emirate: ARE, Argentinien: ARG, Australien: AUS,
      Österreich: AUT, Belgien: BEL, Bangladesch: BGD, Bulgarien: BGR, Belarus: BLR, Brasilien: BRA,
      Brunei Darussalam: BRN, Kanada: CAN, Schweiz: CHE, Chile: CHL, China: CHN, Cote d'Ivoire: CIV,
      Kamerun: CMR, Demokratische Republik Kongo: COD, Kolumbien: COL, Costa Rica: CRI, Zypern: CYP,
      Tschechien: CZE, Dänemark: DNK, Ägypten: EGY, Spanien: ESP, Estland: EST, Finnland: FIN,
      Frankreich: FRA, Vereinigtes Königreich: GBR, Griechenland: GRC, Hongkong: HKG, Kroatien: HRV,
      Ungarn: HUN, Indonesien: IDN, Indien: IND, Irland: IRL, Island: ISL, Israel: ISR,
      Italien: ITA, Jordanien: JOR, Japan: JPN, Kasachstan: KAZ, Kambodscha: KHM,
      Republik Korea: KOR, Demokratische Volksrepublik Laos: LAO, Litauen: LTU, Luxemburg: LUX,
      Lettland: LVA, Marokko: MAR, Mexiko: MEX, Malta: MLT, Myanmar: MMR, Malaysia: MYS,
      Nigeria: NGA, Niederlande: NLD, Norwegen: NOR, Neuseeland: NZL, Pakistan: PAK, Peru: PER,
      Philippinen: PHL, Polen: POL, Portugal: PRT, Rumänien: ROU, Russische Föderation: RUS,
      Saudi-Arabien: SAU, Senegal: SEN, Singapur: SGP, Sao Tome und Principe: STP, Slowakei: SVK,
      Slowenien: SVN, Schweden: SWE, Thailand: THA, Tunesien: TUN, Türkei: TUR, Taiwan: TWN,
      Ukraine: UKR, Vereinigte Staaten von Amerika: USA, Vietnam: VNM, Südafrika: ZAF}
