"""Draws a study's times as SVG. It writes the text directly, so the command needs neither Qt nor a display."""

import math
from collections.abc import Iterator
from pathlib import Path

from pipeapp.core.study.experiment import Study
from pipeapp.core.study.experiment_tables import SIZES, decades
from pipeapp.files.atomic import write_atomically

PLOT_KINDS = (".svg",)

_WIDTH, _HEIGHT = 480, 360
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 460, 44, 310
# Each method has its own shape as well as its own colour.
_MARKS = (
    '<circle r="4" fill="#0072B2"',
    '<path d="M0-5 5 4H-5Z" fill="#E69F00"',
    '<path d="M-4-4H4V4H-4Z" fill="#009E73"',
    '<path d="M0-5 5 0 0 5-5 0Z" fill="#CC79A7"',
    '<path d="M0 5 5-4H-5Z" fill="#56B4E9"',
)


def save_plots(study: Study, path: Path) -> None:
    """Writes one picture, with a plot of the times against each measure of size."""
    width = _WIDTH * len(SIZES)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{_HEIGHT}" viewBox="0 0 {width} {_HEIGHT}"'
        ' font-family="sans-serif" font-size="12">',
        f'<title>Solving time</title><rect width="{width}" height="{_HEIGHT}" fill="white"/>',
    ]
    for index, method in enumerate(study.methods):
        parts += [_mark(index, _LEFT + 120 * index, 18), _text(_LEFT + 120 * index + 10, 22, method, "start")]
    for index, size in enumerate(SIZES):
        parts += [f'<g transform="translate({index * _WIDTH})">', *_panel(study, size), "</g>"]
    write_atomically(path, "\n".join([*parts, "</svg>\n"]).encode())


def _panel(study: Study, size: str) -> Iterator[str]:
    series = [study.timings(method, SIZES[size]) for method in study.methods]
    largest = max([1, *(amount for points in series for amount, _ in points)])
    tens = 10 ** max(0, math.floor(math.log10(largest / 6)))
    step = next(tens * factor for factor in (1, 2, 5, 10) if largest <= 6 * tens * factor)
    ticks, powers = range(0, int(largest) + step + 1, step), decades(study)

    def x(amount: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * amount / ticks[-1]

    def y(power: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (power - powers[0]) / (powers[-1] - powers[0])

    for power in powers:
        yield f'<path d="M{_LEFT} {y(power):.1f}H{_RIGHT}" stroke="#d3d9e1"/>'
        yield _text(_LEFT - 8, y(power) + 4, f"{10.0**power:g}", "end")
    yield from (_text(x(tick), _BOTTOM + 18, f"{tick:,}") for tick in ticks)
    yield _text((_LEFT + _RIGHT) / 2, _BOTTOM + 38, size)
    yield f'<g transform="translate(16 {(_TOP + _BOTTOM) / 2}) rotate(-90)">{_text(0, 0, "Seconds")}</g>'
    for index, points in enumerate(series):
        yield from (_mark(index, x(amount), y(math.log10(seconds))) for amount, seconds in points)


def _mark(index: int, x: float, y: float) -> str:
    return f'{_MARKS[index]} stroke="white" stroke-width="0.5" transform="translate({x:.1f} {y:.1f})"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="#1b2430">{text}</text>'
