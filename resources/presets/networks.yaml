# Europe's networks, trade between countries, and ports.
europe-roads: # Speth and others (2022); a quarter of the lengths are damaged in this copy
  public: truck-network-europe/edges.csv
  decimal: "."
  repeats: add # two links are listed twice
  columns: {link: Network_Edge_ID, origin: Network_Node_A_ID, destination: Network_Node_B_ID, km: Distance, patch: Manually_Added}
italy-motorways:
  public: road-numbers/AUTOSTRADE.geojson
  columns: {road: rtn, road_class: rtn, name: namn1}
  recode:
    road: {A3: A2} # since 2017; italy/renumbered_roads.csv has the part that is still the A3
    road_class: {"SS*": main, "*": motorway}
    name: {AUTOSTRADA PEDEMONTANA LOMBARDA: ""} # the A36, which the file gives as the A35
e-roads:
  public: road-numbers/e_roads.csv
  columns: {road: road_number, km: distance, ferry: watercrossing,
    origin: origin_reference_place, origin_country: origin_country_code,
    destination: destination_reference_place, destination_country: destination_country_code}
etisplus-road-nodes:
  public: etisplus-networks/road_points.shp
  columns: &node {node: num, country: etiszone3}
  strip: &country {country: '^(-1|0)$|\d{6}$'} # a zone's first three digits are its country
  recode: &countries
    country: {"101": AUT, "102": BEL, "103": BGR, "104": CHE, "105": CYP, "106": CZE, "107": DEU,
      "108": DNK, "109": EST, "110": ESP, "111": FIN, "112": FRA, "113": GRC,
      "114": HRV, "115": HUN, "116": IRL, "118": ITA, "119": LIE, "120": LTU,
      "121": LUX, "122": LVA, "124": NLD, "125": NOR, "126": POL, "127": PRT,
      "128": ROU, "129": SWE, "130": SVN, "131": SVK, "132": TUR, "133": GBR,
      "137": BIH, "141": NOR, "145": ALB, "147": SMR, "148": SRB, "149": MNE, "151": MKD,
      "152": BLR, "153": UKR, "154": MDA, "215": MAR, "348": RUS}
europe-roads-zone-centres: # each NUTS 3 zone's centre, with the node that is nearest to it
  public: etisplus-zones/02_NUTS-3-Regions.csv
  decimal: "."
  others: ignore
  columns: {node: Network_Node_ID, country: ETISPlus_Zone_ID, lon: Geometric_center_X, lat: Geometric_center_Y}
  strip: *country
  recode: *countries
etisplus-rail-nodes:
  public: etisplus-networks/rail_points.shp
  columns: *node
  strip: *country
  recode: *countries
etisplus-railways:
  public: etisplus-networks/rail_polylines.dbf
  columns: {link: num, origin: node1, destination: node2}
  where: {passfreigh: [passenger & freight, freight]}
etisplus-terminals:
  public: etisplus-networks/terminals.shp
  columns: {country: etiszone3}
  where: {rail: "1", road: "1"}
  strip: *country
  recode: *countries
etisplus-waterway-nodes:
  public: etisplus-networks/iww_points.shp
  columns: *node
  strip: *country
  recode: *countries
etisplus-waterways:
  public: etisplus-networks/iww_polylines.dbf
  columns: {link: NUM, origin: NODE1, destination: NODE2}
  where: {ACTIVE: "1"}
oecd-icio: # name the year's file with `public`
  recode: {product: {Services (aggregate): D-T}}
eurostat-ports:
  public: eurostat-ports/maritime_freight.json
  year: 2024
  columns: {port: code, tonnes: ton_2024_total, inward: ton_2024_inward}
  recode: {country: {GR: EL}}
etisplus-ports:
  public: etisplus-networks/ports.shp
  year: 2010
  columns: {port: num, name: port, tonnes: total_t, liquid_bulk: liqbulk_t, dry_bulk: drybulk_t,
    containers: contain_t, roro: roro_t, other: other_t}
  keep: {name: "(?!IMMINGHAM$).*"} # Grimsby's figure includes it
