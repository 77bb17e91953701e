"""Run this file as a script to record the verdicts after a change that you are sure of."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from natalis import cli, ledger
from natalis.ledger.verdicts import Attempt, Value, carry, judge

RECORD = Path(__file__).with_name("verdicts.csv")
RECORDED = ["paper", "location", "quantity", "published", "verdict"]


@pytest.fixture(scope="module")
def rows():
    return ledger.build()


def test_no_verdict_has_changed(rows):
    recorded = set(pd.read_csv(RECORD, dtype=str).itertuples(index=False, name=None))
    assert set(rows[RECORDED].itertuples(index=False, name=None)) == recorded
    assert len(rows) == len(recorded)


def test_all_but_matches_carry_a_note(rows):
    assert ((rows["note"] != "") == (rows["verdict"] != "matches")).all()
    assert not rows["note"].str.contains("no cause").any()


def test_the_readme_gives_the_tally(rows):
    readme = (RECORD.parents[1] / "README.md").read_text(encoding="utf-8")
    for counts in ledger.tally(rows).to_numpy():
        assert " | ".join(map(str, counts)) in readme
    assert f"{len(rows)} published" in readme


@pytest.mark.parametrize(
    ("published", "attempt", "verdict"),
    [
        ("2.50", Attempt(Value(2.504)), "matches"),
        ("2.50", Attempt(Value(2.506)), "differs"),
        ("2.50", Attempt(Value(2.52, carried=0.02)), "matches"),
        ("100", Attempt(Value(103, standard_error=1)), "matches"),
        ("100", Attempt(Value(104, standard_error=1)), "differs"),
        ("~50", Attempt(Value(54)), "matches"),
        ("50", Attempt(Value(54)), "differs"),
        (">95", Attempt(Value(94.9)), "differs"),
        ("10", Attempt(Value(10.0), stand_in="public data"), "close"),
        ("10", Attempt(Value(11.1), stand_in="public data"), "differs"),
        ("10", Attempt(Value(12), assumed=Value(10), assumption="if so"), "reconstructed"),
        ("10", Attempt(Value(12), assumed=Value(11), assumption="if so"), "differs"),
        ("10", Attempt(missing="the register"), "needs-data"),
    ],
)
def test_the_rules(published, attempt, verdict):
    assert judge(published, attempt)["verdict"] == verdict


def test_rounding_is_carried_through_a_calculation():
    (result,) = carry(
        lambda x: np.array([3 * x[0] - x[1]]), np.array([2.0, 1.0]), np.array([0.5, 0.05])
    )
    assert (result.value, result.carried) == pytest.approx((5, 1.55))


def test_the_command(rows, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(ledger, "build", lambda: rows)
    assert cli.main(["ledger"]) == 0
    assert "Adjusted rate, 1936-40 | published 169.3" in capsys.readouterr().out
    assert cli.main(["ledger", "--csv"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype=str)
    assert list(printed) == [
        "paper",
        "location",
        "quantity",
        "published",
        "computed",
        "tolerance",
        "verdict",
        "note",
    ]
    assert printed["published"].tolist() == rows["published"].tolist()
    target = tmp_path / "mine.csv"
    target.write_text("my work")
    assert cli.main(["ledger", "--csv", str(target)]) == 1
    assert target.read_text() == "my work"


if __name__ == "__main__":
    ledger.build()[RECORDED].to_csv(RECORD, index=False, lineterminator="\n")
