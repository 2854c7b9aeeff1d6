"""The reader's words for the tables' terms, and figures as they stand in a sentence."""

import re

from filiera.core.words import capital
from filiera_schemas.measures import MEASURES

SMALLEST = 5e-7  # anything less is shown as zero, and makes no place a winner or a loser
WITHOUT = "Without the scenario"  # the heading of the figures to which a change is added

MODES = {
    "road": "road",
    "rail": "rail",
    "combined": "road and rail combined",
    "sea": "sea",
    "waterway": "inland waterway",
}
# Of an appraisal.
ITEMS = {
    "user_time": "Senders' time",
    "user_cost": "Senders' costs",
    "user_choice": "Senders' other gains and losses",
    "tolls": "Tolls and charges collected",
    "taxes": "Fuel duty",
    "co2": "CO2",
    "air_pollution": "Air pollution",
    "accidents": "Accidents",
    "noise": "Noise",
    "investment": "Investment",
    "upkeep": "Upkeep",
    "renewals": "Renewals",
    "residual_value": "Value left at the end",
    "all benefits": "All benefits together",
}


def measure_name(measure: str) -> str:
    """A user's own measure or criterion keeps its name."""
    if measure in MEASURES:
        return MEASURES[measure].label
    return capital(measure.replace("_", " ").replace("co2", "CO2"))


def measure_unit(measure: str, money: str, once: bool = False) -> str:
    """That of a user's own measure is not known."""
    return MEASURES[measure].unit_in(money, once) if measure in MEASURES else ""


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def lower_first(text: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return text if text[:2].isupper() else text[:1].lower() + text[1:]


def with_article(country: str) -> str:
    if country.startswith("Rest of "):
        return f"the {lower_first(country)}"
    needs_one = country.startswith(("United ", "Netherlands", "Philippines"))
    return f"the {country}" if needs_one else country


def level_name(level: str) -> str:
    return re.sub(r"(?i)^nuts_?(\d)$", r"NUTS \1 region", level).replace("_", " ")


def plural(level: str) -> str:
    noun = level_name(level)
    return noun[:-1] + "ies" if noun.endswith("y") and noun[-2:-1] not in "aeiou" else noun + "s"


def number(value: float) -> str:
    """Three significant digits, which is more than the estimates deserve."""
    if abs(value) < SMALLEST:
        return "0"
    return f"{float(f'{value:.3g}'):,.9f}".rstrip("0").rstrip(".")


def signed(value: float) -> str:
    return "+" * bool(value >= SMALLEST) + number(value)


def size_in_words(value: float) -> str:
    """The size of a count, in words where it runs to millions."""
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{number(abs(value) / size)} {word}"
    return number(abs(value))
