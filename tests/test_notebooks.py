"""What nbval cannot see. It passes a notebook that has no outputs, for one."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from natalis import cli
from natalis.teaching import check, table
from natalis.teaching.answers import QUESTIONS

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.name[0].isdigit()]


def cells(path, kind=None):
    found = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [c | {"source": "".join(c["source"])} for c in found if kind in (None, c["cell_type"])]


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell["outputs"]]


def text(path):
    return "\n".join(cell["source"] for cell in cells(path))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_as_run_from_top_to_bottom(path):
    counts = [cell["execution_count"] for cell in cells(path, "code")]
    assert counts == list(range(1, len(counts) + 1)), "Run `make refresh`."
    pictures = [output for output in outputs(path) if "image/png" in output.get("data", {})]
    assert len(pictures) == len(re.findall(r"^(show|explorers.explore)\(", text(path), re.M)) > 0
    assert all(len(picture["metadata"]["image/png"]["alt"]) > 40 for picture in pictures)
    assert not [
        o for o in outputs(path) if o["output_type"] == "error" or o.get("name") == "stderr"
    ]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_each_exercise_has_a_solution_that_is_tagged_from_start_to_end(path):
    exercises = re.findall(r":label: (exercise-\S+)", text(path))
    assert len(exercises) >= 3
    assert re.findall(r"\{solution-start\} (\S+)", text(path)) == exercises
    inside = False
    for cell in cells(path):
        inside |= "{solution-start}" in cell["source"]
        assert inside == ("solution" in cell["metadata"].get("tags", []))
        inside &= "{solution-end}" not in cell["source"]


@pytest.mark.parametrize("number", QUESTIONS)
def test_a_check_accepts_the_worked_solution_and_rejects_a_typical_mistake(number):
    stored = outputs(CHAPTERS[int(number.split(".")[0]) - 1])  # nbval re-runs these.
    assert [f"Exercise {number}: right."] in [o.get("data", {}).get("text/plain") for o in stored]
    feedback = check(number, QUESTIONS[number].solve()[1])
    assert not feedback and QUESTIONS[number].mistake in feedback.message


def test_a_check_gives_hints_and_never_the_answer():
    assert check("9.1").message.startswith("Hint")
    assert "units" in check("9.1", 0.015).message
    assert "three significant" in check("2.1", 0.13).message
    assert "one number" in check("9.1", [1, 2]).message
    assert not check("9.1", float("nan")) and "15" not in check("9.1", 3).message
    with pytest.raises(ValueError, match="has no check"):
        check("99.1", 1)


def test_a_table_keeps_text_as_text_and_hides_last_digits():
    markup = table(pd.DataFrame({"<b>": ["<script>"], "x": [-1e-17]}, ["<i>"]), '"><u>').markup
    assert not re.search("<(b|script|i|u)>", markup) and ">0.0<" in markup
    assert len({table(pd.Series([0.25 + e]), "").markup for e in (-1e-15, 0, 1e-15)}) == 1


def test_the_student_copy_has_no_solutions_and_never_overwrites(tmp_path, capsys):
    assert cli.main(["copy", str(tmp_path), "--student"]) == 0
    for original in CHAPTERS:
        copy = tmp_path / "notebooks" / original.name
        assert "{solution" not in text(copy) and ": right." not in copy.read_text(encoding="utf-8")
        assert sum(not cell["source"] for cell in cells(copy, "code")) == text(original).count(
            "{exercise}"
        )
    copy.write_text("my work")
    assert cli.main(["copy", str(tmp_path)]) == 1
    assert copy.read_text() == "my work" and "not an empty folder" in capsys.readouterr().err
