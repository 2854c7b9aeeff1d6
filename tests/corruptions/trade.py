"""A table of the demo, the column and rows to corrupt, and the checks that must then fail."""

CORRUPTIONS = [
    (
        "trade/region",
        "value",
        "origin == destination",
        ["region: trade meets", "province: trade adds up", "local use is trade"],
    ),
    ("trade/province", "value", "", ["province: trade meets"]),
    (
        "trade/municipality",
        "value",
        "",
        ["municipality: trade meets", "municipality: trade adds up"],
    ),
    (
        "regional_accounts",
        "value",
        "flow == 'interregional_exports'",
        ["regional accounts balance"],
    ),
    ("foreign_trade", "value", "", ["foreign trade agrees"]),
    ("foreign_trade/municipality", "value", "", ["partners add up"]),
    ("wholesale", "value", "leg == 'WC'", ["wholesale conserves"]),
]
