"""The points of Figure 2 that the paper states in its text, all for its real data."""

from typing import Any

TRIO_METHOD = "PedMEC-G-5"
# By method and coverage.
ERROR_PERCENT = {
    ("wMEC-5", 10): 2.9,
    ("wMEC-15", 10): 1.9,
    (TRIO_METHOD, 10): 0.5,
    (TRIO_METHOD, 2): 1.4,
    ("wMEC-15", 15): 1.4,
    (TRIO_METHOD, 5): 0.75,
}
UNPHASED_PERCENT = {(TRIO_METHOD, 2): 1.8, ("wMEC-15", 15): 1.3, (TRIO_METHOD, 5): 0.85}
# Those with both coordinates, as rows of curves.tsv.
POINTS: list[dict[str, Any]] = [
    {"method": method, "coverage": coverage, "unphased_fraction": unphased / 100}
    | {"error_rate": ERROR_PERCENT[method, coverage] / 100}
    for (method, coverage), unphased in UNPHASED_PERCENT.items()
]
