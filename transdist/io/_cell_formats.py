"""A cell's value as Excel shows it, by the number formats of ECMA-376 (part 1, 18.8.31).

openpyxl gives a cell's format, but does not apply it.
"""

import operator
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from itertools import zip_longest

# One token of a number format. The first alternative that matches counts.
_TOKEN = re.compile(
    r"(?i)"
    r'"[^"]*"'  # text in quotes: " bp"
    r"|\[[^]]*\]"  # a colour, a condition, a currency or elapsed time: [Red], [<100], [h]
    r"|[\\_*]."  # a character that is escaped, left room for, or repeated: \-, _), *x
    r"|general|am/pm|a/p|e[+-]"  # a keyword, or the start of an exponent: E+
    r"|y+|m+|d+|h+|s+"  # a part of a date or a time: yyyy, mm
    r"|."  # anything else, such as a digit's placeholder: 0, #
)
# The condition under which a section applies: [>=1000], [<-0.5].
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_PLACEHOLDERS = ("0", "#", "?")  # each stands for one digit
_AS_EXCEL_ROUNDS = Context(prec=700, rounding=ROUND_HALF_UP)  # room for any float and any format
_LONGEST_FORMAT = 255  # Excel's own limit
# These stand for the short or the long date of whichever computer opens the file:
# mm-dd-yy, m/d/yy h:mm, and formats that start with [$-F800], [$-F400] or [$-x-sysdate].
_LOCAL_DATE = re.compile(r"(?i)mm-dd-yy$|m/d/yy h:mm$|\[\$-(f[48]00|x-sys)")
_MONTHS = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
_DAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
_DAY_ZERO = datetime(1899, 12, 30)  # from which Excel counts days

_PLAIN_NUMBER = r"-?\d+(\.\d+)?"  # 007, -0.50
_IDENTIFIER = r"[^\W\d].*\d|\d+([-/]\d+)+"  # a number shown as a name: S007, 12-345, 2024/17
_CURRENCY = r"\[\$([^]-]*)"  # the EUR of [$EUR-407]
_THOUSANDS_GAP = r"(?<=\d)(?=(\d{3})+$)"  # the empty places after the 1 and the 4 of 1234567

_Tokens = tuple[str, ...]


def shown_text(value: object, number_format: str) -> str:
    """Return what a cell shows.

    A value that its format hides, or shows as a fraction, is given plain.
    """
    text = ""
    if isinstance(value, bool):
        text = str(value).upper()
    elif number_format != "General" and len(number_format) <= _LONGEST_FORMAT:
        if isinstance(value, int | float) and abs(value) < 1e308:
            text = _number_text(Decimal(f"{value:.15g}"), _sections(number_format))
        elif isinstance(value, date | time | timedelta) and not _LOCAL_DATE.match(number_format):
            text = _date_text(value, _sections(number_format)[0])
    return " ".join(text.split()) or _plain_text(value)


def exact_text(value: object, number_format: str) -> str:
    """Return what a cell shows, unless that would cost a number its digits or make it no number."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return shown_text(value, number_format)
    plain = _plain_text(value)
    decimals = plain.partition(".")[2]
    if len(decimals) > len(number_format):  # as in most matrices, the format rounds it
        return plain
    shown = shown_text(value, number_format)
    if re.fullmatch(_PLAIN_NUMBER, shown):
        return shown if float(shown) == float(plain) else plain
    is_identifier = plain.isdigit() and re.fullmatch(_IDENTIFIER, shown)
    return shown if is_identifier else plain


def _plain_text(value: object) -> str:
    """Return a value as it is written without any format."""
    if isinstance(value, float):
        return f"{value:.15g}"  # all that Excel keeps; a name such as 101 stays one
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else " ".join(str(value).split())


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Tokens, ...]:
    """Return the tokens of a format's sections: for positive numbers, negative numbers and zero.

    A fourth section, or any with an @, is for text, and is left out.
    """
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return tuple(tuple(tokens) for tokens in sections[:3] if "@" not in tokens) or ((),)


def _literal(token: str) -> str:
    """Return what a token shows that stands for no digit. Padding and colours show nothing."""
    if currency := re.match(_CURRENCY, token):
        return currency[1]
    if token[0] in "[_*":
        return ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def _number_text(number: Decimal, sections: tuple[_Tokens, ...]) -> str:
    """Return a number in its format. That of a fraction, such as # ?/?, gives an empty text."""
    tokens, sign = _section_for(number, sections)
    codes = [token.lower() for token in tokens]
    if "general" in codes:
        plain = _plain_text(float(abs(number)))
        pieces = (plain if token.lower() == "general" else _literal(token) for token in tokens)
        return sign + "".join(pieces)
    if "/" in tokens and "?" in tokens:
        return ""
    number = abs(number).scaleb(2 * tokens.count("%"))  # each % multiplies by 100
    exponent_at = next((index for index, code in enumerate(codes) if code in ("e+", "e-")), None)
    if exponent_at is None:
        text = _fixed_text(number, tokens)
    else:
        text = _scientific_text(number, tokens[:exponent_at], tokens[exponent_at:])
    has_nonzero_digit = re.search("[1-9]", text)  # what rounds to zero has no sign
    return sign + text if has_nonzero_digit else text


def _section_for(number: Decimal, sections: tuple[_Tokens, ...]) -> tuple[_Tokens, str]:
    """Return the section that applies to a number, and the sign to put before it.

    The section for negative numbers writes the sign itself.
    """
    sign = "-" if number < 0 else ""
    conditions = [_CONDITION.search("".join(tokens)) for tokens in sections]
    if any(conditions):
        for tokens, condition in zip(sections, conditions, strict=True):
            if not condition or _COMPARISONS[condition[1]](number, Decimal(condition[2])):
                return tokens, "" if "-" in tokens else sign
        return (), sign
    if number < 0 and len(sections) > 1:
        return sections[1], ""
    if number == 0 and len(sections) > 2:
        return sections[2], sign
    return sections[0], sign


def _placeholder_indices(tokens: Sequence[str]) -> list[int]:
    return [index for index, token in enumerate(tokens) if token in _PLACEHOLDERS]


def _fixed_text(number: Decimal, tokens: _Tokens) -> str:
    """Return a number that is not negative in a format without an exponent, such as #,##0.00."""
    placeholders = _placeholder_indices(tokens)
    if not placeholders:
        return "".join(map(_literal, tokens))
    point = tokens.index(".") if "." in tokens else len(tokens)
    # A comma between digits parts the thousands. Each one after them divides by a thousand.
    has_groups = "," in tokens[placeholders[0] : min(point, placeholders[-1])]
    number = number.scaleb(-3 * tokens[placeholders[-1] :].count(","))
    before_point = [token for token in tokens[:point] if token != ","]
    after_point = [token for token in tokens[point + 1 :] if token != ","]
    decimals = [token for token in after_point if token in _PLACEHOLDERS]

    # Only the placeholder 0 shows a zero that leads or trails.
    whole, _, fraction = f"{_rounded(number, len(decimals)):f}".partition(".")
    whole = whole.lstrip("0").zfill(before_point.count("0"))
    fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
    if has_groups:
        whole = re.sub(_THOUSANDS_GAP, ",", whole)
    text = _filled_from_right(before_point, whole)
    if "." in tokens:
        text += "." + _filled_from_left(after_point, fraction)
    return text


def _filled_from_left(tokens: list[str], digits: str) -> str:
    """Put the digits into the placeholders, from the first on."""
    remaining = iter(digits)
    return "".join(
        next(remaining, "") if token in _PLACEHOLDERS else _literal(token) for token in tokens
    )


def _filled_from_right(tokens: list[str], digits: str) -> str:
    """Put the digits into the placeholders, from the last on.

    The first takes all the digits that are left, so 00-000 shows 1234567 as 1234-567.
    """
    placeholders = _placeholder_indices(tokens)
    pieces = ["" if token in _PLACEHOLDERS else _literal(token) for token in tokens]
    for index in reversed(placeholders[1:]):
        pieces[index] = digits[-1:]
        digits = digits[:-1]
    pieces.insert(placeholders[0] if placeholders else len(pieces), digits)
    return "".join(pieces)


def _scientific_text(number: Decimal, mantissa: _Tokens, exponent: _Tokens) -> str:
    """Return a number that is not negative in a format such as 0.00E+00.

    With several placeholders before the point, the exponent is a multiple of their number.
    """
    digit_pattern = "".join(token for token in mantissa if token in (*_PLACEHOLDERS, "."))
    before_point, _, after_point = digit_pattern.partition(".")
    step = max(1, len(before_point))
    power = number.adjusted() // step * step if number else 0
    if _rounded(number.scaleb(-power), len(after_point)) >= 10**step:  # as 9.99 rounds to 10.0
        power += step
    letter = exponent[0][0]
    positive_sign = "+" if exponent[0].endswith("+") else ""  # E- shows only a minus
    sign = "-" if power < 0 else positive_sign
    power_digits = _fixed_text(Decimal(abs(power)), exponent[1:])
    return _fixed_text(number.scaleb(-power), mantissa) + letter + sign + power_digits


def _rounded(number: Decimal, decimals: int) -> Decimal:
    return _AS_EXCEL_ROUNDS.quantize(number, Decimal(1).scaleb(-decimals))


def _date_text(value: date | time | timedelta, tokens: _Tokens) -> str:
    """Return a date or a time in its format, with the English names of months and days.

    The text is empty if the format asks for fractions of a second.
    """
    moment = _as_datetime(value)
    if "0" in tokens:
        return ""
    codes = [token.lower() for token in tokens]
    text_of_code = _date_parts(moment, has_half_days="am/pm" in codes or "a/p" in codes)
    fields = [index for index, code in enumerate(codes) if code in text_of_code]
    # After hours or before seconds, m stands for minutes.
    for previous, field, following in zip_longest([None, *fields], fields, fields[1:]):
        if field is None or codes[field] not in ("m", "mm"):
            continue
        follows_hours = previous is not None and codes[previous].startswith(("h", "[h"))
        precedes_seconds = following is not None and codes[following].startswith("s")
        if follows_hours or precedes_seconds:
            codes[field] = codes[field].replace("m", "n")
    return "".join(
        text_of_code[code] if code in text_of_code else _literal(token)
        for code, token in zip(codes, tokens, strict=True)
    )


def _as_datetime(value: date | time | timedelta) -> datetime:
    if isinstance(value, timedelta):
        return _DAY_ZERO + value
    if isinstance(value, time):
        return datetime.combine(_DAY_ZERO, value)
    return value if isinstance(value, datetime) else datetime.combine(value, time())


def _date_parts(moment: datetime, *, has_half_days: bool) -> dict[str, str]:
    """Return what each code of a date format shows, such as "Jan" for mmm.

    Here n stands for the minutes. A code in brackets is for a time that has elapsed.
    """
    month = _MONTHS[moment.month - 1]
    day = _DAYS[moment.weekday()]
    half = "AM" if moment.hour < 12 else "PM"
    hour = (moment.hour % 12 or 12) if has_half_days else moment.hour
    numbers = {
        "m": moment.month,
        "d": moment.day,
        "h": hour,
        "n": moment.minute,
        "s": moment.second,
    }
    parts = {
        "yy": f"{moment.year % 100:02}", "yyyy": str(moment.year), "mmm": month[:3], "mmmm": month,
        "mmmmm": month[0], "ddd": day[:3], "dddd": day, "am/pm": half, "a/p": half[0],
    }  # fmt: skip
    parts["y"] = parts["yy"]
    parts["yyy"] = parts["yyyy"]
    for code, number in numbers.items():
        parts[code] = str(number)
        parts[code * 2] = f"{number:02}"
    for code, seconds in (("h", 3600), ("m", 60), ("s", 1)):
        elapsed = (moment - _DAY_ZERO) // timedelta(seconds=seconds)
        parts[f"[{code}]"] = str(elapsed)
        parts[f"[{code * 2}]"] = f"{elapsed:02}"
    return parts
