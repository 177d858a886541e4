"""What the rows of runs.csv must satisfy among themselves, whatever the tours and proofs are."""

import math
from collections import Counter
from fractions import Fraction

from tsp12.audit.stored import Cells
from tsp12.certificate.plain import need
from tsp12.errors import CheckError

#: These describe an instance, so all its rows must agree on them.
_SHARED = ["n", "m", "optimum", "best_bound", "lp_bound", "stated_optimum", "optimum_checked"]
_SHARED += ["instance_sha256", "directed", "proof_file"]
#: A quotient may have lost its last digits in a spreadsheet.
_TOLERANCE = 1e-13


def check_agreement(rows: list[Cells]) -> None:
    for column in _SHARED:
        values = sorted({row.get(column) or "empty" for row in rows})
        need(len(values) == 1, f"its rows differ in {column}: {' and '.join(values)}")
    whose, count = Counter(map(run_name, rows)).most_common(1)[0]
    need(count == 1, f"{whose}: it has {count} rows")


def check_arithmetic(row: Cells) -> None:
    """Not with the code that wrote the row, or the check would share its faults."""
    for column, above, below in [
        ("ratio", "cost", "optimum"),
        ("ratio_upper", "cost", "best_bound"),
        ("integrality_gap", "optimum", "lp_bound"),
    ]:
        top, bottom = number(row, above), number(row, below)
        quotient = top / bottom if top and bottom else None
        expect(row, column, quotient, f"{above} / {below} is {quotient or 'unknown'}")
    cost, best_bound = number(row, "cost"), number(row, "best_bound")
    if row["status"] not in ("timeout", "memory", "invalid"):  # These may or may not hold a tour.
        fault = (
            f"{run_name(row)}: status is {row['status']}, and it has {'a' if cost else 'no'} cost"
        )
        need((row["status"] == "ok") == bool(cost), fault)
    if row["optimum"]:
        expect(row, "optimum", best_bound, f"best_bound is {row['best_bound'] or 'empty'}")
    bound = min(number(row, "lower_bound") or 0, best_bound or 0)
    try:
        allowed = Fraction(row["guarantee"] or 0) * int(bound)
    except (ValueError, ZeroDivisionError):
        raise CheckError(f"{run_name(row)}: guarantee is not a ratio") from None
    for column, holds in [("optimal", cost == bound), ("certified", cost and cost <= allowed)]:
        fault = f"{run_name(row)}: `{column}` does not follow from its cost and bound"
        need(truth(row, column) == bool(holds), fault)


def check_guarantee(row: Cells, cheapest: float) -> None:
    """The optimum is at most the cheapest tour, so this needs no known optimum."""
    if row["status"] == "ok" and row["guarantee"]:
        cost, guarantee = int(number(row, "cost") or 0), row["guarantee"]
        fault = f"{run_name(row)}: {cost} is more than {guarantee} times a tour of {cheapest}"
        need(cost <= Fraction(guarantee) * int(cheapest), fault)


def expect(row: Cells, column: str, right: float | None, reason: str) -> None:
    given = number(row, column)
    agrees = given == right or (given and right and math.isclose(given, right, rel_tol=_TOLERANCE))
    need(bool(agrees), f"{run_name(row)}: {column} is {row.get(column) or 'empty'}, but {reason}")


def number(row: Cells, column: str) -> float | None:
    if not (cell := row.get(column)):
        return None
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    need(0 <= value < math.inf, f"{run_name(row)}: {column} is {cell!r}, which is no such number")
    return value


def truth(row: Cells, column: str) -> bool:
    return row.get(column, "").lower() == "true"


def run_name(row: Cells) -> str:
    return f"{row['solver']}, seed {row['seed']}"
