"""The `natalis` command."""

import argparse
import os
import sys
import textwrap
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from natalis import edition, ledger


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.command == "copy":
            edition.copy(options.directory, student=options.student)
            print(f"Wrote the book to {options.directory}. To build it:")
            print(f'  jupyter-book build "{options.directory}" -W')
        elif options.csv is None:
            print(summary(ledger.build()))
        else:
            _write_csv(options.csv)
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError) as error:
        print(f"natalis: {error}", file=sys.stderr)
        return 1
    return 0


def summary(rows: pd.DataFrame) -> str:
    """The ledger for people: the tally, then each result that differs."""
    counts = ledger.tally(rows).rename_axis(index=None, columns=None)
    counts.loc["all"] = counts.sum()
    lines = [f"{len(rows)} published results, by paper and verdict", "", counts.to_string()]
    for paper, title in ledger.PAPERS.items():
        differing = rows[(rows["paper"] == paper) & (rows["verdict"] == "differs")]
        lines += ["", f"{title} ({paper}): {len(differing)} differ"]
        for row in differing.to_dict("records"):
            lines.append(f"  {row['location']} | {row['quantity']} | published {row['published']}")
            lines.append(textwrap.indent(textwrap.fill(row["note"], 88), "      "))
    return "\n".join([*lines, "", "For every row, with its note: natalis ledger --csv"])


def _write_csv(target: str) -> None:
    if target != "-" and Path(target).exists():
        raise ValueError(f"{target} already exists. Choose another name.")
    text = ledger.build().to_csv(index=False, float_format="%.8g", lineterminator="\n")
    if target == "-":
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()
    else:
        with open(target, "x", encoding="utf-8") as file:
            file.write(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="natalis", description="Tools for Mothers and Children.")
    parser.add_argument("--version", action="version", version=version("natalis"))
    commands = parser.add_subparsers(dest="command", required=True)
    report = commands.add_parser("ledger", help="set every published number beside ours")
    report.add_argument(
        "--csv", nargs="?", const="-", metavar="FILE", help="print every row, or write a new FILE"
    )
    copy = commands.add_parser("copy", help="write an editable copy of the book")
    copy.add_argument("directory", type=Path, metavar="DIR", help="a new or empty folder")
    copy.add_argument("--student", action="store_true", help="leave the solutions out")
    return parser
