# Italy 2022: ISTAT's tables of 2019, brought to the OECD's totals for 2022, on today's zones.
name: italy-2022
title: Italy in 2022
focus: Emilia-Romagna

zones:
  levels: [region, province, municipality]
  table: {preset: istat-municipalities-2024}
  crs: EPSG:32632
  details:
    - {shipped: italy/names.csv, keep: {zone: "(?!10[4-7]).*"}}
    - {shipped: italy/new_zones.csv}
    - {preset: istat-town-halls}
    - {preset: istat-population-2023}
  crosswalk:
    - {shipped: italy/codes.csv, keep: {code: "(?!ITG2.|1181602).*"}} # all but Sardinia's provinces
    - {shipped: italy/successors.csv}
  groups: {IT: ["01", "02", "03", "04", "05", "06", "07", "08", "09", "10",
                "11", "12", "13", "14", "15", "16", "17", "18", "19", "20"]}
  outside: [ITZZ, ITZZZ]

boundaries:
  region: {preset: istat-region-shapes}
  province: # Sardinia's have changed, and are drawn from their municipalities
    {preset: istat-province-shapes, keep: {zone: "(?!(9[0125]|10[4-7])$).*"}}
  municipality:
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/01.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/02.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/03.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/04.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/05.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/06.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/07.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/08.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/09.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/10.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/11.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/12.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/13.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/14.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/15.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/16.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/17.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/18.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/19.geojson}
    - {preset: istat-municipality-shapes, public: italy-geography/municipalities/20.geojson}

national:
  year: 2019
  unit: million euro
  supply: {preset: istat-supply, public: istat-sut-2015-2020/SUPPLY_63B.xlsx, sheets: sup19, year: 2019}
  use: {preset: istat-use, public: istat-sut-2015-2020/USEPB_63B.xlsx, sheets: uspb19, year: 2019}
  imports: {preset: istat-use, public: istat-sut-2015-2020/IMPORT_63B.xlsx, sheets: imprt19, year: 2019}
  update:
    year: 2022
    totals: {preset: oecd-use, country: IT, recode: {product: {IMP_OTHER: ""}}}
    trade: # only its growth, as the OECD counts the margins on goods as trade in services
      country: ITA
      then: {preset: oecd-icio, public: oecd-icio-bilateral/ICIO2019.mat, year: 2019, scale: 0.8933} # euro a dollar
      now: {preset: oecd-icio, public: oecd-icio-bilateral/ICIO2022.mat, year: 2022, scale: 0.9497}
    prices: {shipped: italy/energy_prices_2022.csv}

employment:
  sources: # each is met in turn, so the later ones prevail
    - {preset: eurostat-employment-copy, year: 2017, keep: {zone: IT...}}
    - {preset: frame-towns-industry, repeats: add}
    - {preset: frame-towns-services, repeats: add}
    - {preset: asia-regions}
    - {preset: nuts2-manufacturing, country: IT}
    - {preset: asia-municipalities, year: 2022} # the province of Brescia only
    - {preset: asia-107-provinces, year: 2022}
    # The national accounts add the public sector and undeclared work.
    - {preset: italy-national-jobs, year: 2022}
    - {preset: ardeco-branch-jobs, country: IT, year: 2019, keep: {industry: "(?!B-E).*"}}
    - {preset: ardeco-jobs, country: IT, year: 2022}
    - {preset: italy-national-jobs, year: 2022} # again, for its totals
  clues:
    firms: {preset: infocamere-firms}
    firm_sizes: {shipped: italy/firm_sizes.csv}
    districts: [{preset: istat-labour-systems}, {preset: istat-labour-systems-sardinia}]
    site_sizes: {preset: frame-towns-industry, repeats: add}
    plants:
      - {preset: ets-emitters, country: IT}
      - {preset: hotmaps-sites, country: IT}
      - {preset: ets-plants, country: IT}
    coast: {preset: istat-coast}
    workplaces:
      - {preset: noipa-offices}
      - {preset: noipa-forces}
      - {preset: noipa-schools}
      - {preset: autonomous-schools}
      # Assumptions: the rest of these two industries carries passengers.
      - {preset: italy-logistics-jobs, constants: {industry: H49}, covers: 0.6}
      - {preset: italy-logistics-jobs, constants: {industry: H52}, covers: 0.9}
  small_area:
    commuters: {preset: istat-commuters}
    beds: {preset: istat-beds-2023}

accounts:
  value_added:
    preset: eurostat-regions
    public: eurostat-regional-accounts/nama_10r_3gdp_linear.csv.gz
    year: 2019 # the copy's provinces end in 2020, the year of the lockdowns
    where: {unit: MIO_EUR}
    keep: {zone: IT...}
  households:
    preset: eurostat-regions
    public: eurostat-regional-accounts/nama_10r_2hhinc_tabular.tsv
    year: 2019
    where: {unit: MIO_EUR, direct: BAL, na_item: B6N}
    keep: {zone: IT..}
  investment:
    preset: eurostat-regions
    public: eurostat-regional-accounts/nama_10r_2gfcf_tabular.tsv
    year: 2019
    where: {currency: MIO_EUR, nace_r2: TOTAL}
    keep: {zone: IT..}
  value_added_by_industry: {preset: eurostat-branches-copy, year: 2022, keep: {zone: IT..}}
  business:
    - {preset: istat-business-provinces}
    - {preset: istat-business-towns}
  pay: {preset: ardeco-pay, country: IT, year: 2022}
  exports:
    - {preset: istat-exports-provinces, year: 2022, crosswalk: {ITG27: "092"}} # Cagliari as it is today
    - {preset: istat-exports-provinces-usa, year: 2022}
    - {preset: istat-exports-provinces-china, year: 2022}
  imports: {preset: lombardy-trade, year: 2022, where: {flusso: import}}
  income:
    preset: irpef-income
    crosswalk: &trapani {"081021": ["081021", "081025"]} # Misiliscemi left it in 2021
  commuting:
    preset: istat-commuting
    crosswalk: {<<: *trapani, "001063": ["001063", "001316"]} # and Mappano left Caselle in 2017
    repeats: add
  visitors:
    nights: {preset: istat-nights-2023}

labour:
  self_employed: # by industry, then by province and section, then the national accounts' branches
    - {shipped: europe/self_employed.csv}
    - {preset: istat-self-employed}
    - {preset: ameco-self-employed, country: IT}
  unemployment_rates: {preset: istat-unemployment-rates, year: 2019} # the pattern inside regions
  unemployed: {preset: ardeco-unemployed, country: IT, year: 2022}
  survey: # the copy of the rates ends in 2019
    unemployed: {preset: ardeco-unemployed, country: IT, year: 2019}
    rates: {preset: lfs-unemployment-rates, country: IT, year: 2019}
    jobs: {preset: ardeco-total-jobs, country: IT, year: 2019}
    jobs_now: {preset: ardeco-total-jobs, country: IT, year: 2022}

model:
  income_tax: {preset: irpef-tax, crosswalk: *trapani}
  extensions: {preset: air-emissions, country: IT} # the tonnes of 2019, the copy's only year
  emitters: [{preset: ets-co2, country: IT}, {preset: ets-power-stations, country: IT}]

transport:
  crossings:
    - {between: [Villa San Giovanni, "083048"], shuttle: true} # the Strait of Messina
    - {between: ["010025", Porto Torres]} # Genova
    - {between: ["049009", Olbia]} # Livorno
    - {between: [Civitavecchia, Olbia]}
    - {between: ["063049", "092009"]} # Napoli and Cagliari
    - {between: ["082053", "092009"]} # Palermo and Cagliari
    - {between: ["063049", "082053"]}
    - {between: ["010025", "082053"]}
    - {between: ["065116", "087015"]} # Salerno and Catania

trade: {down_to: province}

freight:
  loaded: {preset: eurostat-road-loaded-copy, year: 2015, keep: {zone: IT...}} # the copy's last year
  survey_error: 0.2 # an assumption, from how the provinces jump between years
  real_gdp: {preset: ameco-real-gdp, keep: {zone: IT}}
  modal_split: {preset: eurostat-modal-split, year: 2022}
  calibrate: [pattern, constants]
  country: ITA
  partners:
    trade: {preset: oecd-icio, public: oecd-icio-bilateral/ICIO2022.mat, year: 2022}
  gateways: # the crossings' sizes are assumptions; the other large ports join these
    Brenner: {zone: Brennero, border: true}
    Tarvisio: {zone: Tarvisio, border: true}
    Gorizia-border: {zone: "031007", border: true}
    Trieste-border: {zone: Monrupino, border: true}
    Chiasso: {zone: "013075", border: true}
    Simplon: {zone: Trasquera, border: true}
    Great-St-Bernard: {zone: "007064", border: true, size: 0.3}
    Mont-Blanc: {zone: Courmayeur, border: true}
    Frejus: {zone: Bardonecchia, border: true}
    Ventimiglia: {zone: Ventimiglia, border: true}
    Genova-port: {zone: "010025"}
    La-Spezia-port: {zone: "011015"}
    Livorno-port: {zone: "049009"}
    Civitavecchia: {zone: Civitavecchia}
    Napoli-port: {zone: "063049"}
    Gioia-Tauro: {zone: Gioia Tauro}
    Taranto-port: {zone: "073027"}
    Bari-port: {zone: "072006"}
    Ancona-port: {zone: "042002"}
    Ravenna-port: {zone: "039014"}
    Venezia-port: {zone: "027042"}
    Trieste-port: {zone: "032006"}
    Augusta: {zone: Augusta}
    Palermo-port: {zone: "082053"}
    Cagliari-port: {zone: "092009"}
  network:
    nodes: {preset: etisplus-road-nodes}
    links: {preset: europe-roads}
    two_way: true
    place_missing_nodes: true
    rough_positions: {preset: europe-roads-zone-centres}
    numbers:
      lines: [{shipped: italy/renumbered_roads.csv}, {preset: italy-motorways}]
      legs: {preset: e-roads}
      towns: {shipped: europe/e_road_towns.csv}
      join_gaps: true
    local_roads: true
    closed: "2616089" # a padded link over the Strait of Messina; the shuttle takes its place
  rail:
    nodes: {preset: etisplus-rail-nodes}
    links: {preset: etisplus-railways}
    terminals: {preset: etisplus-terminals}
    two_way: true
  waterways:
    nodes: {preset: etisplus-waterway-nodes}
    links: {preset: etisplus-waterways}
    two_way: true
  port_statistics: [{preset: eurostat-ports, keep: {port: IT.*}}, {preset: etisplus-ports}]

traffic:
  table: {preset: etisplus-road}
  more_tables: [{preset: etisplus-rail}, {preset: etisplus-waterway}]
  modelled: true
  zone_codes: {preset: etisplus-zones-2}
  inside: IT.*
  groups: nstr-chapter
  short_trips: false
  road_haul_km: 123 # ISTAT's survey of 2017, as ANSA reported it on 19 February 2019

scenarios:
  food-plant:
    title: A food plant with 500 jobs opens near Parma
    shocks:
      kind: plant
      zone: "034" # the province of Parma
      industry: C10-12
      jobs: 500
      from_rivals: 0.5 # an assumption, like the spending below
      construction: {F: 40, C28: 30}
  faster-rail:
    title: Rail and combined transport take 10 % less time
    long_run: {}
    shocks: {kind: transport, modes: [rail, combined], time_percent: -10}
  dearer-road:
    title: Road haulage costs 10 % more
    long_run: {}
    shocks: {kind: transport, modes: road, cost_percent: 10}
  road-charge:
    title: A charge of 15 cents a lorry-km in Italy, refunded to households
    long_run: {}
    budget: households
    shocks: {kind: transport, modes: road, through: IT, euro_per_km: 0.15} # an assumed charge
  messina-bridge:
    title: A bridge at Messina, for freight alone
    # Its figures are assumptions. Passengers, who would be most of its users, are left out.
    price_year: 2025
    shocks:
      kind: link
      between: [Villa San Giovanni, "083048"]
      km: 20 # with its approaches
      bridge: true
      modes: [road, rail, combined]
      toll: 100
    appraisal:
      investment: 13500
      building_years: 7
      opening_year: 2033
      upkeep: 80
      renewals: 300
      renewal_years: 20
      life: 100
      discount_year: 2025
      growth_percent: 1
      lorry_co2_percent_a_year: -3
  ravenna-flood:
    title: A flood stops half of the province of Ravenna for four weeks
    shocks: {kind: disruption, zone: "039", percent: 50, weeks: 4} # an assumed event
  us-duty:
    title: The United States puts 15 % on Italian goods
    years: [2026, 2035]
    price_year: 2026
    shocks: {kind: tariff, partners: USA, percent: 15}
  dear-energy:
    title: Oil, gas and power cost a quarter more
    shocks: {kind: price, products: [B, D], percent: 25} # B is all mining, and mostly oil and gas
  calabria-programme:
    title: Seven years of public investment in Calabria, paid for by Italy's households
    years: [2026, 2035]
    price_year: 2026
    budget: households
    shocks: # an assumed programme
      {kind: demand, flow: investment, zones: Calabria, amount: 1000, from_year: 2027, to_year: 2033}

rankings:
  outcomes:
    title: Three ways to move freight off the roads
    scenarios: [faster-rail, dearer-road, road-charge]
    weights: {value_added: 0.4, jobs: 0.3, co2_tonnes: 0.3} # assumptions
    minimise: co2_tonnes
