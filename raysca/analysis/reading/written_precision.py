"""How much was rounded away from the figures of a file, judged by how they are written."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

_LONG = 6  # significant digits, as %g writes. A figure with fewer may just be a round number.
_TELLING = 3  # significant digits. Shorter figures, like 0.5 or 0.25, say nothing of the format.


@dataclass(frozen=True)
class _Figure:
    number: float
    digits: int  # significant ones; 0 for zero
    decimals: int
    magnitude: int  # the power of ten of the first digit
    scientific: bool

    @classmethod
    def of(cls, text: str) -> "_Figure":
        mantissa, _, exponent = text.lower().partition("e")
        digits = mantissa.replace(".", "").lstrip("+-0")
        if "." not in mantissa:  # the zeros of 1200 only hold places
            digits = digits.rstrip("0")
        number = float(text)
        magnitude = Decimal(text).adjusted() if number else 0
        return cls(number, len(digits), len(mantissa.partition(".")[2]), magnitude, bool(exponent))

    @property
    def whole(self) -> bool:
        """Python writes 100 as 100.0."""
        return not self.scientific and self.number.is_integer() and self.decimals <= 1


@dataclass(frozen=True)
class _Format:
    digits: int
    scientific_digits: int
    decimals: int  # the most, of the figures without an exponent
    fixed: bool  # those figures were rounded to `decimals`, not to `digits`

    @classmethod
    def of(cls, figures: set[_Figure]) -> "_Format":
        plain = [figure for figure in figures if not figure.scientific]
        scientific = [figure for figure in figures if figure.scientific]
        digits, decimals = _most_digits(figures), max((figure.decimals for figure in plain), default=0)
        whole = all(figure.whole for figure in figures)  # counts, or optima that were hit
        if whole:
            digits = max(digits, _LONG)
        fixed = not whole and _has_fixed_decimals(plain, scientific, decimals)
        # MATLAB and spreadsheets show fewer digits beside an exponent.
        own_format = _most_digits(scientific) >= (_TELLING if fixed else _LONG)
        return cls(digits, _most_digits(scientific) if own_format else digits, decimals, fixed)

    def half_unit(self, figure: _Figure) -> float:
        # A spreadsheet fills a width: 0.012665233 beside 263.8958434.
        fills_width = figure.decimals == self.decimals and figure.digits >= _LONG
        if not figure.scientific and (self.fixed or fills_width):
            return 0.5 * 10.0**-self.decimals
        if not figure.number:
            return 0.0
        digits = self.scientific_digits if figure.scientific else self.digits
        return 0.5 * 10.0 ** (figure.magnitude - digits + 1)


def half_units(texts: Sequence[str], algorithms: Sequence[str]) -> list[float]:
    """Half a unit in the last place of each figure of a column. They are finite, and written as `float` reads them.

    The rows of algorithms may come from different sources, so one with long figures is judged by its own.
    """
    figures = [_Figure.of(text) for text in texts]
    by_algorithm = defaultdict(set)
    for algorithm, figure in zip(algorithms, figures, strict=True):
        by_algorithm[algorithm].add(figure)
    common = _Format.of(set(figures))
    formats = {name: _Format.of(own) if _most_digits(own) >= _LONG else common for name, own in by_algorithm.items()}
    return [formats[algorithm].half_unit(figure) for algorithm, figure in zip(algorithms, figures, strict=True)]


def _has_fixed_decimals(plain: list[_Figure], scientific: list[_Figure], decimals: int) -> bool:
    if not decimals:
        return False
    # Round numbers may line up by chance, as 0.5 does with 12345.6.
    telling_decimals = 4 if scientific else 2
    if decimals >= telling_decimals and all(figure.decimals == decimals for figure in plain):
        return True
    # Trailing zeros may have been dropped, so the reading that more figures fill to the end is taken.
    digits = _most_digits([*plain, *scientific])
    fill_decimals = sum(figure.decimals == decimals and figure.digits >= _TELLING for figure in plain)
    return fill_decimals > sum(figure.digits == digits for figure in [*plain, *scientific])


def _most_digits(figures: Iterable[_Figure]) -> int:
    return max((figure.digits for figure in figures), default=0)
