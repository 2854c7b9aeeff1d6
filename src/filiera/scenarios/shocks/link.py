"""A new road or railway."""

from filiera.core.errors import InputError, listed
from filiera.core.words import given
from filiera.scenarios.network.new_links import ends_of, with_new_link
from filiera.scenarios.network.new_routes import refuse_impossible_length
from filiera.scenarios.shocks.kind import Kind, Names, TransportDraft, modes_in_words
from filiera_schemas.study.transport_shocks import (
    LinkShock,
)
from filiera_schemas.vocabulary import MODES

# By the modes that can use it.
_WAYS = {
    frozenset({"road"}): "road",
    frozenset({"rail"}): "railway",
    frozenset({"combined"}): "railway",
    frozenset({"rail", "combined"}): "railway",
    frozenset({"waterway"}): "waterway",
}


def add_links(draft: TransportDraft, shocks: list[LinkShock]) -> TransportDraft:
    for shock in shocks:
        ends = ends_of(shock.between, draft.model.places)
        if ends["island"].nunique() > 1 and not shock.bridge:
            problem = f"The link {listed(ends['name'])} crosses the sea.\n"
            raise InputError(
                f"{problem}Give `bridge: true` for a bridge or tunnel, or a `service` for a ship.",
                field="bridge",
                in_form=f"{problem}Tick this for a bridge or tunnel, or choose a new sea service.",
            )
        modes = [MODES.index(mode) for mode in shock.modes]
        draft = with_new_link(draft, shock.between, modes, shock.km, shock.toll)
        refuse_impossible_length(shock, draft.model.places)
    return draft


def describe(shock: LinkShock, names: Names) -> str:
    what = "bridge or tunnel" if shock.bridge else _WAYS.get(frozenset(shock.modes), "link")
    # A road or a railway says for itself what it carries.
    is_plain = what == "road" or (what == "railway" and len(set(shock.modes)) > 1)
    users = "" if is_plain else f" for {modes_in_words(shock.modes)} freight"
    return f"A new {what} of {given(shock.km)} km{users} joins {names.ends(shock.between)}"


def details(shock: LinkShock, names: Names) -> list[str]:
    return [f"A lorry pays a toll of {given(shock.toll)} euro."] if shock.toll else []


# Its ends need not be zones.
KIND = Kind(LinkShock, describe, zones=lambda shock: [], details=details, on_transport=add_links)
