"""Write an editable copy of the book, with or without its solutions."""

import json
import shutil
from pathlib import Path
from typing import Any

from natalis.datasets import SOURCES

CONTENTS = ("_config.yml", "_toc.yml", "LICENSE.md", "book", "notebooks")
Cell = dict[str, Any]


def copy(directory: Path, *, student: bool = False) -> None:
    """Copy the book's sources into a folder that is new or empty."""
    directory = Path(directory).expanduser()
    if directory.exists() and (not directory.is_dir() or any(directory.iterdir())):
        raise ValueError(
            f"{directory} already exists and is not an empty folder. Nothing was changed; "
            "choose a new one."
        )
    for source in _sources():
        target = directory / source.relative_to(SOURCES)
        target.parent.mkdir(parents=True, exist_ok=True)
        if student and source.suffix == ".ipynb":
            notebook = json.loads(source.read_text(encoding="utf-8"))
            notebook["cells"] = without_solutions(notebook["cells"])
            text = json.dumps(notebook, indent=1, ensure_ascii=False)
            target.write_text(text + "\n", encoding="utf-8")
        else:
            shutil.copyfile(source, target)


def without_solutions(cells: list[Cell]) -> list[Cell]:
    """Drop the cells tagged "solution", and put an empty cell after each exercise."""
    kept = []
    for cell in cells:
        if "solution" not in cell["metadata"].get("tags", []):
            kept.append(cell)
        if cell["cell_type"] == "markdown" and "```{exercise}" in "".join(cell["source"]):
            blank: Cell = {"execution_count": None, "metadata": {}, "outputs": [], "source": []}
            kept.append({"cell_type": "code", "id": f"{cell['id'][:56]}-answer", **blank})
    return kept


def _sources() -> list[Path]:
    found = [path for name in CONTENTS for path in [SOURCES / name, *(SOURCES / name).rglob("*")]]
    litter = {"__pycache__", ".ipynb_checkpoints"}
    return [path for path in found if path.is_file() and not litter & set(path.parts)]
