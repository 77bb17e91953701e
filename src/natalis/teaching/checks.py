"""Let a student check an answer, and get a hint, without seeing the solution."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from natalis.teaching.answers import QUESTIONS

TOLERANCE = 0.01


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `check` says. It is true if the answer was right."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.message


def check(exercise: str, answer: Any = ...) -> Feedback:
    """Check a number against an exercise, such as "1.2". With no answer, give a hint.

    An answer is right if it is within 1% of ours, so three significant figures are enough.

    Examples
    --------
    >>> check("1.1", 0.5).right
    False
    """
    if str(exercise) not in QUESTIONS:
        raise ValueError(f"Exercise {exercise} has no check. These have: {', '.join(QUESTIONS)}.")
    question = QUESTIONS[str(exercise)]
    if answer is ...:
        return Feedback(False, f"Hint: {question.hint}")
    value = np.asarray(answer).item() if np.size(answer) == 1 else answer
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return Feedback(False, f"Give one number, not a {type(answer).__name__}.")
    right, mistaken = question.solve()

    def near(target: float) -> bool:
        return math.isclose(value, target, rel_tol=TOLERANCE)

    if near(right):
        return Feedback(True, f"Exercise {exercise}: right.")
    if near(mistaken):
        return Feedback(False, f"Not yet. {question.mistake}")
    if any(value == float(f"{right:.{digits}g}") for digits in (1, 2)):
        return Feedback(False, "Close. Give three significant figures.")
    if any(near(right * 10.0**power) for power in (-5, -3, -2, 2, 3, 5)) or near(-right):
        return Feedback(False, "Nearly. Check the sign, and the units that the exercise asks for.")
    return Feedback(False, f"Not yet. Hint: {question.hint}")
