# Publishers' layouts: business accounts and pay. Each is a set of the keys that any input takes.

# ISTAT's Frame SBS territoriale by province and section. For 2015 to 2020, give `public` and `year`.
istat-business-provinces:
  public: istat-frame-territoriale/frame_territoriale_2023.xlsx
  year: 2023
  sheets: "*_Province_Sez_*"
  header_row: 3
  columns:
    zone: Unità territoriale sovracomunale
    industry: sheet name
    <<: &figures
      jobs: Addetti
      value_added: Valore aggiunto (migliaia di euro)
      pay: [Costo del lavoro (migliaia di euro), Retribuzioni (migliaia di euro)] # 2015 has wages only
  strip: {industry: ".*_Sez_+"}
  recode:
    industry: {B_e_C: B-C}
    zone: {Valle d'Aosta*: "007", Reggio Calabria: "080"}
  level: province
  missing: unknown
# The same by municipality, in industry and in services.
istat-business-towns:
  public: istat-frame-territoriale/frame_territoriale_2023.xlsx
  year: 2023
  sheets: [Tav.40_Comuni_Industria, Tav.41_Comuni_Servizi]
  header_row: 3
  columns: {zone: Codice Comune Istat, industry: sheet name, <<: *figures}
  recode: {industry: {Tav.40*: B-F, Tav.41*: G-J+L-N+P-S}}
  missing: unknown

# Compensation of employees by NUTS 2 region of 2021. Add `country` and `year`.
ardeco-pay:
  public: ardeco-employment/RUWCD_Wage_current.xlsx
  sheets: Data
  columns: {zone: NUTS, value: "{year}"}
  keep: {zone: "(?!NO0B|UK){country}.."} # its British rows give from 2 % of GDP to 65 times it
  missing: unknown
  optional: true
