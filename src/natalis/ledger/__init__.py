"""The replication ledger: every number that the three papers derive, beside ours."""

import pandas as pd

from natalis.ledger import child_loss, maternal, rh
from natalis.ledger.verdicts import VERDICTS, judge

PAPERS = {
    "rh": "Häggström Lundevaller and Edvinsson: Rh disease",
    "maternal": "Högberg and Wall: maternal mortality",
    "child_loss": "Zipple: child loss",
}

__all__ = ["PAPERS", "VERDICTS", "build", "tally"]


def build() -> pd.DataFrame:
    """Compute the ledger: paper, location, quantity, published, computed, tolerance, verdict, note.

    `published` is text, so that it keeps its printed precision.
    """
    modules = {"rh": rh, "maternal": maternal, "child_loss": child_loss}
    return pd.DataFrame(
        {"paper": paper, "location": location, "quantity": quantity, **judge(published, attempt)}
        for paper, module in modules.items()
        for location, quantity, published, attempt in module.results()
    )


def tally(ledger: pd.DataFrame) -> pd.DataFrame:
    """Count a ledger's rows by paper and verdict."""
    counts = pd.crosstab(ledger["paper"], ledger["verdict"])
    return counts.reindex(index=list(PAPERS), columns=list(VERDICTS), fill_value=0)
