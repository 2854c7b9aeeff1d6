# The OECD's input-output tables of 2022, and the boundaries that go with them.

# Industry by industry, with domestic and imported use together. Add `products: {shipped: oecd50.csv}`.
oecd-use:
  public: oecd-iot-2022/{iso3}2022ttl.csv
  year: 2022
  scale: 0.949667616 # the European Central Bank's mean rate for 2022 is 1.0530
  header_row: 1
  columns: {product: column 1}
  across: user
  others: ignore
  strip: {product: ^TTL_}
  recode:
    product:
      TXS_INT_FNL: taxes
      IMP_OTHER: taxes # a column closes only with it: like taxes, a cost that is no product's
      LABR: pay
      VALU: value_added
      OUTPUT: output
    user:
      HFCE: households
      NPISH: npish
      GGFC: government
      GFCF: investment
      INVNT: inventories
      CONS_NONRES: non_residents
      EXPO: exports
      IMPO: imports # negative, and with residents' purchases abroad,
      DPABR: imports # which never enter the country and so are taken off

nuts2-shapes: &shapes
  public: nuts-boundaries-2021/NUTS_RG_20M_2021_4326.shp
  year: 2021
  columns: {zone: NUTS_ID}
  where: {CNTR_CODE: "{country}", LEVL_CODE: 2}
  keep: {zone: "(?!NO0B).*"}
nuts3-shapes:
  <<: *shapes
  where: {CNTR_CODE: "{country}", LEVL_CODE: 3}

# For `employment.clues.plants`, with the `industry` among `constants`. That shipyards, fishing and
# shipping lie at the larger cargo ports is an assumption.
seaports:
  public: eurostat-ports/maritime_freight.json
  year: 2024
  columns: {size: ton_2024_total}
  recode: {country: {GR: EL}}
  keep: {country: "{country}"}
  optional: true
