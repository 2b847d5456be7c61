"""Hypothesis strategies for maps, for anyone's tests. They need the `hypothesis` extra."""

from functools import lru_cache

from hypothesis import strategies as st

from solver.problem import Case
from verify.maps.families import FEW_JOURNEYS, MAX_RIDERS, MAX_STATIONS

__all__ = ["cases", "near_ties"]


@st.composite
def cases(
    draw: st.DrawFn,
    *,
    max_stations: int = MAX_STATIONS,
    max_journeys: int = FEW_JOURNEYS,
    max_riders: int = MAX_RIDERS,
) -> Case:
    """Any case of up to `max_stations`, `max_journeys`, and `max_riders` on a journey.

    It has the contest's fares. Journeys often share stations, and numbers run high.
    """
    stations = draw(_up_to(2, max_stations))
    stops = draw(_stops(stations, max_journeys))
    journeys = []
    for places, riders in draw(_rows(len(stops), max_journeys, max_riders)):
        entry, exit = sorted(stops[place] for place in places)
        journeys.append((entry, exit, riders))
    return Case(stations, journeys)


def near_ties(*, max_journeys: int = FEW_JOURNEYS) -> st.SearchStrategy[Case]:
    """Up to `max_journeys` journeys whose fares a double cannot tell apart.

    They enter near station 1 and leave near station 10^9.
    """
    journeys = st.tuples(
        st.integers(1, 1000), st.integers(MAX_STATIONS - 1000, MAX_STATIONS), _up_to(1, MAX_RIDERS)
    )
    return st.builds(
        Case, st.just(MAX_STATIONS), st.lists(journeys, min_size=1, max_size=max_journeys)
    )


# Making a strategy takes longer than drawing from it, so those that `cases` needs are kept.
@lru_cache
def _stops(stations: int, max_journeys: int) -> st.SearchStrategy[list[int]]:
    """The stations that are in use."""
    return st.lists(_up_to(1, stations), min_size=2, max_size=2 * max_journeys, unique=True)


@lru_cache
def _rows(
    stops: int, max_journeys: int, max_riders: int
) -> st.SearchStrategy[list[tuple[list[int], int]]]:
    """For each journey, the places of its two ends in a list of so many stops, and its riders."""
    places = st.lists(st.sampled_from(range(stops)), min_size=2, max_size=2, unique=True)
    return st.lists(st.tuples(places, _up_to(1, max_riders)), min_size=1, max_size=max_journeys)


@lru_cache
def _up_to(least: int, most: int) -> st.SearchStrategy[int]:
    return st.integers(least, most) | st.integers(max(least, most - 10), most)
