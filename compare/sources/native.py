"""Write the native JSON file."""

import json

from compare.sources.records import NamedInstance
from compare.sources.writers.digits import all_digits, digits
from solvers.framework import given


def native_text(named: NamedInstance) -> str:
    """Always the min-knapsack instance; `complement` says that it stands for a max-knapsack."""
    numbers = given(named.instance)
    # Not through `json`, which writes decimals only by way of doubles.
    fields = {
        "costs": f"[{', '.join(all_digits(numbers.costs))}]",
        "sizes": f"[{', '.join(all_digits(numbers.sizes))}]",
        "demand": digits(numbers.demand),
    }
    if named.item_names is not None:
        fields["names"] = json.dumps(list(named.item_names))
    if named.published and not named.published.tolerance:
        fields["optimum"] = digits(named.published.cost)
    if named.family:
        fields["family"] = json.dumps(named.family)
    if named.sense == "max":
        fields["complement"] = "true"
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in fields.items()) + "\n}\n"
