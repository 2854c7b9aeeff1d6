"""The fixed words of the stored tables."""

FINAL_USES = (
    "households",
    "npish",
    "government",
    "investment",
    "valuables",
    "inventories",
    "exports",
)
USES = ("intermediate", *FINAL_USES)
GOODS = ("primary", "manufactured")
KINDS = (*GOODS, "utility", "construction", "trade_transport", "market_service", "public_service")
HOW = ("observed", "fitted", "population")
MODES = ("road", "rail", "combined", "sea")
TRAFFIC_MODES = (*MODES, "waterway", "air", "all")
SCOPES = ("domestic", "export", "import", "transit")
EFFECTS = ("direct", "indirect", "induced", "displaced")
PHASES = ("construction", "operation")
JOIN = "|"  # between the codes of a set of zones or industries
