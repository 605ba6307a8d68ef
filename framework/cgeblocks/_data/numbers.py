"""Numbers as people type them and as spreadsheets save them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._algebra.graph import Vector
from .._errors import DataError

SUPPRESSED = frozenset(
    ["x", "..", "...", "…", ":", "f", "c", "(d)", "na", "n/a", "n.a.", "nd", "n.d.", "nan", "s.o."]
)

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = rf"^-?[0-9][0-9.,]*{_EXPONENT}$"
# Groups of three digits, or of two and then three as in India; never a leading zero.
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+|[1-9]\d?(?:{0}\d\d)+{0}\d{{3}}"
_WITH_MARK = {
    mark: rf"^-?(?:(?:\d+|{_GROUPED.format(f'[{other}]')})(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}$"
    for mark, other in (".,", ",.")
}
_SPACED = re.compile(rf"(?:{_GROUPED.format('[ ]')})(?:[.,]\d*)?")
_SYMBOLS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f'\u2019", " ")
    | dict.fromkeys("$€£¥\u200b\u200e\u200f\ufeff", "")
)


def parse_numbers(
    cells: Any,
    place: Callable[[int], str],
    *,
    decimal: str | None,
    point_is_usual: bool,
    suppressed: float | None,
) -> Vector:
    """An Arrow array of texts that share one decimal mark, as numbers. `place` locates one.

    Without `decimal`, the texts themselves must show the mark. If `point_is_usual`, as it is
    between commas, 1.234 needs no such proof.
    """
    if decimal == "." or (decimal is None and point_is_usual):
        try:
            # Arrow is slow to give up on a long array, so the start is tried first.
            _floats(cells[:5000])
            if np.isfinite(values := _floats(cells)).all():
                return values
        except pa.ArrowInvalid:
            pass

    coded = cells.dictionary_encode()
    array, codes = coded.dictionary, coded.indices.to_numpy()
    texts: list[str] = array.to_pylist()

    def first_place(at: int) -> str:
        return place(int(np.argmax(codes == at)))

    factors, divisors = np.ones(len(texts)), np.ones(len(texts))
    if unusual := np.flatnonzero(~_matches(array, _PLAIN)).tolist():
        bare = list(texts)
        for at in unusual:
            if not (text := texts[at].strip()):
                raise DataError(f"{first_place(at)} is empty. Fill in a number.")
            if text.casefold() not in SUPPRESSED:
                bare[at], factors[at] = _undress(text)
                divisors[at] = 100 if "%" in text else 1
            elif suppressed is None:
                raise DataError(
                    f"{first_place(at)}: {text!r} marks a suppressed or missing figure, which "
                    "need not be zero. Replace it with a number."
                )
            else:
                bare[at], factors[at] = "1", suppressed
        array = pa.array(bare, pa.large_string())

    mark = _decimal_mark(array, texts, first_place, decimal, point_is_usual)
    array = pc.replace_substring(array, "," if mark == "." else ".", "")
    values = _floats(pc.replace_substring(array, ",", "."))
    if len(huge := np.flatnonzero(np.isinf(values))):
        raise DataError(f"{first_place(huge[0])}: {texts[huge[0]]!r} is too large. Correct it.")
    return np.asarray((values * factors / divisors + 0.0)[codes])


def looks_numeric(text: str) -> bool:
    """Whether a text is a number under either decimal mark, or stands in for one."""
    text = text.strip()
    bare = _undress(text)[0]
    return text.casefold() in SUPPRESSED or any(
        re.match(pattern, bare) for pattern in _WITH_MARK.values()
    )


def _undress(text: str) -> tuple[str, float]:
    """A number's digits and marks, and its sign. A text that is no number stays invalid."""
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    text = text.translate(_SYMBOLS).strip().removesuffix("%").strip()
    if text in ("-", "--"):
        return "0", 1.0
    sign = 1.0
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1].strip().removesuffix("%"), -1.0
    elif text.startswith(("-", "+")):
        text, sign = text[1:], -1.0 if text[0] == "-" else 1.0
    elif text.endswith("-"):
        text, sign = text[:-1], -1.0
    text = text.strip()
    if text.startswith("-"):
        return "two signs", sign
    if _SPACED.fullmatch(text):
        # A fourth decimal shows that the mark, if any, cannot separate thousands.
        text = text.replace(" ", "") + ("0000" if "." in text or "," in text else "")
    return text, sign


def _decimal_mark(
    array: Any,
    texts: list[str],
    place: Callable[[int], str],
    decimal: str | None,
    point_is_usual: bool,
) -> str:
    fits = {mark: _matches(array, pattern) for mark, pattern in _WITH_MARK.items()}
    if len(bad := np.flatnonzero(~fits["."] & ~fits[","])):
        raise DataError(f"{place(bad[0])}: {texts[bad[0]]!r} is not a number. Correct it.")
    only_point, only_comma = np.flatnonzero(~fits[","]), np.flatnonzero(~fits["."])
    if decimal is not None:
        if len(bad := only_comma if decimal == "." else only_point):
            raise DataError(
                f"{place(bad[0])}: {texts[bad[0]]!r} is not a number if the decimal mark is "
                f"{decimal!r}. Correct it, or change `decimal`."
            )
        return decimal
    if len(only_point) and len(only_comma):
        point, comma = only_point[0], only_comma[0]
        raise DataError(
            f"{place(comma)}: {texts[comma]!r} has a decimal comma, but {texts[point]!r} "
            f"({place(point)}) has a decimal point. Use one mark throughout."
        )
    if len(only_point) or len(only_comma):
        return "." if len(only_point) else ","
    if len(doubtful := np.flatnonzero(_matches(array, "," if point_is_usual else "[.,]"))):
        raise DataError(
            f"{place(doubtful[0])}: the mark in {texts[doubtful[0]]!r} may separate decimals or "
            'thousands. Name the decimal mark, "." or ",": --decimal on the command line, '
            '{ file = "...", decimal = "," } in TOML.'
        )
    return "."


def _matches(array: Any, pattern: str) -> Any:
    return pc.match_substring_regex(array, pattern).to_numpy(zero_copy_only=False)


def _floats(array: Any) -> Vector:
    return np.array(pc.cast(array, pa.float64()), dtype=float)
