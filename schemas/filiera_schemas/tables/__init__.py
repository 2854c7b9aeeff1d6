"""The pandera models by table name: `RegionalAccounts` is `regional_accounts`."""

import re

from filiera_schemas.tables import results, work
from filiera_schemas.tables.base import Model

TABLES: dict[str, type[Model]] = {
    re.sub(r"(?<=.)([A-Z])", r"_\1", name).lower(): model
    for name, model in (vars(results) | vars(work)).items()
    if isinstance(model, type) and issubclass(model, Model) and model is not Model
}
TABLES["industry_list"] = work.ProductList
