"""The geometry of a picture: the line down the middle, and a plan as arcs on either side."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt

from solver.problem import Case, Pair, Plan, cards_by_pair
from verify.report.plan_rows import differences

WIDTH = 400  # About a phone's, so that the text is legible there without zooming.

_MOST_STATIONS, _MOST_NAMED_STATIONS, _STRETCHES = 24, 60, 16
_MOST_ARCS = 40
_MOST_COUNTED_ARCS = 8
_LONGEST_LABEL = 20
_TOP, _MARGIN, _LETTER_WIDTH = 52, 16, 7.6


@dataclass(frozen=True)
class Marker:
    y: int
    label: str
    title: str


@dataclass(frozen=True)
class Arc:
    path: str
    width: float
    differs: bool
    title: str
    count: str
    """Shown at (x, y), where the picture has room."""
    x: int
    y: int


@dataclass(frozen=True)
class Side:
    heading: str
    x: int
    arcs: Sequence[Arc]


@dataclass(frozen=True)
class Picture:
    height: int
    stops: Sequence[Marker]
    left: Side
    right: Side
    caveats: Sequence[str]


def draw(case: Case, left: tuple[str, Plan], right: tuple[str, Plan], *, marked: bool) -> Picture:
    """Two headed plans side by side. If `marked`, the arcs on which they differ are flagged."""
    groups = _groups(case)
    step = 48 if len(groups) <= 8 else 28
    stops = [_stop(case, group, _TOP + step * at) for at, group in enumerate(groups)]
    stop_of = {
        station: stop for stop, group in zip(stops, groups, strict=True) for station in group
    }
    differing = {pair for pair, _, _ in differences(left[1], right[1])} if marked else set()
    cards = [_between_stops(cards_by_pair(plan), stop_of) for _, plan in (left, right)]
    flagged = _between_stops(dict.fromkeys(differing, 1), stop_of)

    gutter = round(16 + _LETTER_WIDTH * max(len(stop.label) for stop in stops) / 2)
    scale = _Scale(
        stops[-1].y - _TOP, WIDTH // 2 - gutter - _MARGIN, max((cards[0] | cards[1]).values())
    )
    sides = []
    for (heading, _), counts, outward in zip((left, right), cards, (-1, 1), strict=True):
        x = WIDTH // 2 + outward * gutter
        sides.append(Side(_shortened(heading), x, _arcs(counts, flagged, x, outward, scale)))
    caveats = []
    if len(groups) < len(stop_of):
        caveats.append(
            f"The {len(stop_of):,} stations in use are drawn as {len(groups)} stretches, "
            "each named for its first; a ring is a ride within one."
        )
    if max(map(len, cards)) > _MOST_ARCS:
        caveats.append(f"Each side shows at most its {_MOST_ARCS} largest arcs.")
    return Picture(stops[-1].y + 24, stops, sides[0], sides[1], caveats)


@dataclass(frozen=True)
class _Scale:
    length: int
    room: int
    most_cards: int


def _groups(case: Case) -> list[Sequence[int]]:
    """The stations that each stop in the picture stands for."""
    if case.stations <= (_MOST_NAMED_STATIONS if case.names else _MOST_STATIONS // 2):
        return [[station] for station in range(1, case.stations + 1)]
    used = sorted({*case.entries, *case.exits})
    count = len(used) if len(used) <= _MOST_STATIONS else _STRETCHES
    return [used[at * len(used) // count : (at + 1) * len(used) // count] for at in range(count)]


def _stop(case: Case, group: Sequence[int], y: int) -> Marker:
    first, last = case.name(group[0]), case.name(group[-1])
    return Marker(y, _shortened(first), first if len(group) == 1 else f"{first}..{last}")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _between_stops(
    cards: Mapping[Pair, int], stop_of: Mapping[int, Marker]
) -> Counter[tuple[Marker, Marker]]:
    merged: Counter[tuple[Marker, Marker]] = Counter()
    for (entry, exit), count in cards.items():
        merged[stop_of[entry], stop_of[exit]] += count
    return merged


def _arcs(
    cards: Counter[tuple[Marker, Marker]],
    flagged: Collection[tuple[Marker, Marker]],
    x: int,
    outward: int,
    scale: _Scale,
) -> list[Arc]:
    shown = sorted(cards, key=lambda ends: (ends not in flagged, -cards[ends]))[:_MOST_ARCS]
    sweep = int(outward > 0)
    arcs = []
    for start, end in reversed(shown):  # The most important are drawn last, on top.
        count, drop = cards[start, end], end.y - start.y
        width = 1.2 + 3.8 * sqrt(count / scale.most_cards)
        if drop:
            reach = round(20 + (scale.room - 20) * drop / scale.length)
            path = f"M{x} {start.y}a{reach} {drop // 2} 0 0 {sweep} 0 {drop}"
        else:
            reach, width = 30, min(width, 3)
            path = f"M{x} {start.y}a9 9 0 0 0 {18 * outward} 0a9 9 0 0 0 {-18 * outward} 0"
        label = str(count) if len(shown) <= _MOST_COUNTED_ARCS and count < 10**4 else ""
        title = f"{count:,} from {start.title} to {end.title}"
        middle = x + outward * reach, start.y + drop // 2
        arcs.append(Arc(path, round(width, 1), (start, end) in flagged, title, label, *middle))
    return arcs
