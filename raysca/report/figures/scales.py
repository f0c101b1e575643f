"""Axes for results, linear or logarithmic as the values ask.

A log axis is a linear axis of exponents. Matplotlib's log scale has no place for an error of 0, and would add about
2 s to a report of 30 problems. Its symlog scale overflows on results that span more than about 300 decades.
"""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, Formatter, MaxNLocator

from raysca.core.arrays import Floats

Ticks = dict[float, str]  # the label at each place

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ROUND_STEPS = [1, 2, 2.5, 5, 10]
_INTERVALS = 4  # between the ticks of an axis, at most
_LONGEST_LABEL = 8  # characters
_LOG_FROM = 20  # the ratio of the largest value to the smallest
_LARGEST, _SMALLEST = 1e305, 1e-280  # beyond these, matplotlib's arithmetic on limits overflows or gives up


def power_label(exponent: float) -> str:
    """A whole power of ten. It is plain text, since the style switches matplotlib's mathematics off."""
    whole = round(exponent)
    if whole in (0, 1):
        return str(10**whole)
    return "10" + str(whole).translate(_SUPERSCRIPTS)


def set_evaluations_axis(axes: Axes, end: float) -> None:
    """From 0 to `end`, along the bottom."""
    axes.set_xticks(MaxNLocator(_INTERVALS, steps=_ROUND_STEPS, integer=True).tick_values(0, end))
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set_xlim(0, end)


@dataclass(frozen=True)
class Scale:
    """`low` and `high` are places on the axis. On a log scale, values up to 0 are placed at `zero`."""

    low: float
    high: float
    log: bool = False
    zero: float | None = None
    zero_label: str = "0"

    @classmethod
    def covering(cls, values: Floats, errors: bool) -> "Scale":
        """The scale for the finite ones of the values. `errors` says that they are distances from an optimum."""
        values = values[np.isfinite(values)]
        if not len(values):
            return cls(0, 1)
        low, high = float(values.min()), float(values.max())
        positive = values[values > 0]
        wide = len(positive) > 0 and high / _LOG_FROM > positive.min()
        # Slightly negative errors, from an optimum that was rounded, must not cost the log scale.
        negative = low < 0 and not (errors and -low < 1e-3 * high)
        if negative or not wide:
            return cls.linear(low, high)
        bottom, top = math.log10(positive.min()), math.log10(high)
        if low > 0:
            return cls(bottom, top, log=True)
        zero = bottom - 0.14 * (top - bottom)
        return cls(zero, top, log=True, zero=zero, zero_label="0" if low == 0 else "\N{LESS-THAN OR EQUAL TO} 0")

    @classmethod
    def linear(cls, low: float, high: float) -> "Scale":
        """Widened if its ends differ by no more than rounding."""
        low, high = np.clip([low, high], -_LARGEST, _LARGEST).tolist()
        if high - low > max(1e-13 * abs(high), _SMALLEST):
            return cls(low, high)
        room = 1 if abs(high) < _SMALLEST else abs(high) / 20
        return cls(low - room, high + room)

    def place(self, values: Floats) -> Floats:
        """Where the values lie on the axis. What is infinite, or far outside, gets a finite place out of view."""
        if self.log:
            with np.errstate(divide="ignore", invalid="ignore"):
                values = np.where(values <= 0, -np.inf if self.zero is None else self.zero, np.log10(values))
        span = self.high - self.low
        return np.clip(values, self.low - 3 * span, self.high + 3 * span)

    def apply(self, axes: Axes, side: str, grid: bool = True) -> None:
        """Set the limits and ticks of the x or y axis."""
        axis = axes.xaxis if side == "x" else axes.yaxis
        pad = 0.05 * (self.high - self.low)
        low, high = self.low - pad, self.high + pad
        ticks = self._log_ticks(low, high) if self.log else _linear_ticks(low, high)
        if side == "y" and not self.log and max(map(len, ticks.values())) > _LONGEST_LABEL:
            # Matplotlib would print an offset such as 1e-9+5.8853327e3, where the title is.
            first = min(ticks)
            axis.label.set_text(f"{axis.label.get_text()} above {ticks[first]}")
            ticks = {place: _tidy(f"{place - first:.3g}") for place in ticks}
        if side == "x" and sum(map(len, ticks.values())) > 22 and len(ticks) > 2:  # they would touch
            ticks = dict(list(ticks.items())[::2])
        axis.set_ticks(list(ticks), list(ticks.values()))
        axis.grid(grid)
        axes.set(**{f"{side}lim": (low, high)})

    def _log_ticks(self, low: float, high: float) -> Ticks:
        if self.zero is not None:
            low = self.zero + 0.12 * (high - low)  # clear of the label of 0
        decades = range(math.ceil(low), math.floor(high) + 1)
        ticks: Ticks = {}
        if len(decades) >= 3:
            locator = MaxNLocator(_INTERVALS + 1, steps=[1, 2, 3, 4, 5, 10], integer=True)
            ticks = {exponent: power_label(exponent) for exponent in locator.tick_values(low, high)}
        else:
            decimal = low > -4 and high < 5
            for exponent in range(decades.start - 1, decades.stop):
                power = power_label(exponent)
                ticks[exponent] = f"{10.0**exponent:g}" if decimal else power
                times_3 = f"{3 * 10.0**exponent:g}" if decimal else f"3\N{MULTIPLICATION SIGN}{power}"
                ticks[exponent + math.log10(3)] = times_3
        ticks = {place: label for place, label in ticks.items() if low <= place <= high}
        if self.zero is not None:
            ticks[self.zero] = self.zero_label
        return ticks


def _linear_ticks(low: float, high: float) -> Ticks:
    decimal = 1e-3 <= max(abs(low), abs(high)) < 1e6
    ticks: Ticks = {}
    for place in MaxNLocator(_INTERVALS, steps=_ROUND_STEPS).tick_values(low, high):
        if not low <= place <= high:
            continue
        if abs(place) < 1e-9 * (high - low):  # the locator's rounding
            ticks[0.0] = "0"
        else:
            ticks[place] = _tidy(f"{place:.14g}" if decimal else np.format_float_scientific(place, 13, trim="-"))
    return ticks


def _tidy(number: str) -> str:
    """With a true minus sign, and 1e6 for 1e+06."""
    mantissa, _, exponent = number.partition("e")
    return Formatter.fix_minus(f"{mantissa.rstrip('.')}e{int(exponent)}" if exponent else mantissa)
