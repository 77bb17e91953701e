"""The spellings of one age label. `natalis.ages` reads whole sets of them."""

import datetime
import functools
import html
import math
import numbers
import re
import unicodedata
from typing import Any, NamedTuple

OLDEST = 150


class AgeGroup(NamedTuple):
    """The ages from the `start` birthday up to, but not including, the `stop` birthday."""

    start: int
    stop: float

    def __str__(self) -> str:
        if self.stop == math.inf:
            return f"{self.start}+"
        last = int(self.stop) - 1
        return str(last) if last == self.start else f"{self.start}-{last}"


# Labels are folded to unaccented lower case first, so "år" is "ar" and "älter" is "alter".
_FILLER = re.compile(
    r"\b(years?|yrs?|y/o|old|of age|aged?|ages|from|ans?|annees?|anos?|ann[io]|jahrigen?|jahren?"
    r"|jahr|ar|jaar|lat|let|vuotta|vuotiaat|edad|von|van|del?|di|da|entre)\b"
    r"|^(years|y|age|a)_?(?=\d|lt|ge)|歳|岁"
)
_FOOTNOTE = re.compile(r"(?<=\S)(?:[⁰¹²³⁴-⁹*†‡]+\)?| \(\w\)| ?[\[(]note \d+[)\]])$")
_BELOW = (
    "<|under|below|less than|younger than|lt|(?:bis )?unter|moins|menos|menor(?:es)?|meno|alle"
    "|onder|jonger dan|yngre an"
)
_AND_OVER = (
    r"\+|-|plus|以上|(?:and|or|&|et|ou|y|o|e|und|oder|och|eller|og|en|of|i|ja|tai) ?(?:over|older"
    "|above|up|more|plus|mas|mais|piu|oltre|alter|mehr|daruber|aldre|eldre|mer|mere|derover"
    "|darover|ouder|meer|wiecej|yli)"
)
_TO = r"-+|_|~|t|to|through|bis|a|y|till?|t/m|do"
_TOTAL = re.compile(
    r"\[?(grand |sub ?-?|alder )?(total\w*|all|alla|alle|tous|todas?|todos|sum|summa|samtliga"
    r"|insgesamt|gesamt|zusammen|ensemble|totaal|i ?alt|yhteensa|ogolem|both|ambos|overall|_t)"
    r"([ ,:-]+\(?(all |les |las |los )?(ages?|age groups|altersgruppen|sexes|sexos|edades|aldrar"
    r"|aldre|alder|persons|people|mothers|women|births|deaths|causes|population|races|origins"
    r"|\d+ ?(\+|- ?\d+))\)?)?[:\]]?"
)
_UNKNOWN = re.compile(
    r"\[?(age |alder |alter |edad |idade )?(unknown|unk|not (stated|known|specified|reported)"
    r"|unspecified|missing|ns|n/?a|unbekannt|ohne angabe|inconnu|non declare|okand|uppgift saknas"
    r"|ukjent|uoppgitt|uoplyst|onbekend|desconocid[ao]|no consta|no especificad[ao]|ignorad[ao]"
    r"|tuntematon)( age| alder)?\]?"
)
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|maa", "apr|avr|abr", "may|mai|maj|mei|mag"),
    *("jun|juin|giu", "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|out|ott", "nov"),
    "dec|dez|dic|des",
)


@functools.lru_cache(maxsize=4096, typed=True)
def fold(label: Any) -> str:
    """Lower case, with no accents, one kind of dash and single spaces."""
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    text = _FOOTNOTE.sub("", html.unescape(str(label)).casefold().strip())
    text = unicodedata.normalize("NFKD", text)
    text = "".join(c for c in text if not unicodedata.combining(c))
    text = re.sub("[\u2010-\u2015\u2212\u301c]", "-", text).replace("≥", ">=").replace("≤", "<=")
    return " ".join(text.split()).strip("'\" ")


def is_total(label: Any) -> bool:
    return bool(_TOTAL.fullmatch(fold(label)))


def is_unknown(label: Any) -> bool:
    return bool(_UNKNOWN.fullmatch(fold(label)))


@functools.lru_cache(maxsize=4096, typed=True)
def bare(label: Any) -> str:
    """The label without words such as "years" that add nothing."""
    text = re.sub(r"^\[([^,]*)\]$", r"\1", fold(label))  # The WHO brackets its labels.
    text = re.sub(r"(?<=\d)(?:-(?=jahrig|vuoti| bis)|(?=[a-z]))", " ", text)
    return " ".join(re.sub(r"(?<=\d) y$", "", _FILLER.sub(" ", text)).split())


def says_above(label: Any) -> bool:
    """True for "over 85", which agencies use for both 85+ and 86+."""
    return bool(re.fullmatch(r"(>|over|above|older than|uber|mas|plus|oltre) ?\d+", bare(label)))


@functools.lru_cache(maxsize=4096, typed=True)
def parse(label: Any) -> AgeGroup | None:
    """Read one label, or return None. A bare number is read as a single year."""
    if isinstance(label, AgeGroup):
        return label
    if isinstance(label, numbers.Real) and label < 0:  # As text, "-14" means 14 and under.
        return None
    text = re.sub(r"^\(-(1|1\.0|0\.\d+),", "[0,", bare(label))  # How pandas.cut takes in age 0.
    found = [int(n) for n in re.findall(r"\d+", re.sub(r"\.0\b", "", text))]
    shape = re.sub(r" ?\d+(\.0\b)? ?", "N", text)
    if shape in ("infant", "infants"):
        return AgeGroup(0, 1)
    if not 1 <= len(found) <= 2:
        return None
    first, last = found[0], found[-1]
    readings = {
        "N": (first, first + 1),
        f"(?:{_BELOW})N|N未満": (0, first),
        "(?:<=|-|up to|fino a)N|N(?:and|or|et|ou|y) (?:under|younger|less|moins|menos)": (
            0,
            first + 1,
        ),
        rf"N(?:{_AND_OVER})|(?:>=|ge|ab)N|\[N, ?inf[)\]]": (first, math.inf),
        rf"N(?:{_TO})N|\[N,N\]": (first, last + 1),
        rf"N(?:{_TO}) ?(?:{_BELOW})N|NtotN|\[N,N[)\[]": (first, last),
        r"\(N,N\]": (first + 1, last + 1),
        r"\(N, ?inf[)\]]": (first + 1, math.inf),
    }
    if says_above(label):
        readings = {".*": (first + 1, math.inf)}
    for pattern, (start, stop) in readings.items():
        if re.fullmatch(pattern, shape) and start < stop and start <= OLDEST:
            return AgeGroup(start, math.inf if stop > OLDEST else stop) if last < 1000 else None
    return None


def date_readings(label: Any) -> set[AgeGroup]:
    """The age groups that a spreadsheet could have turned into this date."""
    text, pairs = fold(label), []
    found = [int(n) for n in re.findall(r"\d+", text)]
    if re.fullmatch(r"\d{5}", text) and 30_000 < found[0] < 60_000:
        day = datetime.date(1899, 12, 30) + datetime.timedelta(days=found[0])
        return date_readings(day.isoformat())
    if re.fullmatch(r"\d{4}-\d\d-\d\d([ t]00:00:00)?|\d\d?[-/.]\d\d?[-/.](\d\d)?\d\d", text):
        year, a, b = found[:3] if found[0] > 31 else (found[2], found[0], found[1])
        pairs = [(a, b)] + [(max(a, b), year % 100)] * (1 in (a, b))
    elif word := re.fullmatch(r"\d\d?[-./ ]+([a-z]+)\.?|([a-z]+)[-./ ]+(?:20)?\d\d?", text):
        months = [i for i, m in enumerate(_MONTHS, 1) if re.match(m, word[1] or word[2])]
        pairs = [(month, found[0] % 100) for month in months]
    return {AgeGroup(min(pair), max(pair) + 1) for pair in pairs}
