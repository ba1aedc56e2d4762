"""Settling as an expert would write it in Numba: the same energy and proposals, on a square grid of equal places.

The cells of the energy lie in one array. A swap is written into it, and taken out again if it is refused.
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

DEGREE_CLASSES, DISTANCE_CLASSES, REGIONS_ALONG = 6, 8, 11
REGIONS = REGIONS_ALONG**2
REGION_CELLS = DEGREE_CLASSES * DISTANCE_CLASSES
END_CELLS = REGION_CELLS + REGIONS**2
ANYBODY = 0.3


def start(starts: Ints, friends: Ints, side: int) -> tuple[Any, ...]:
    """The arguments of `sweep`, for a law of gravity and people dealt at random."""
    row, column = np.divmod(np.arange(side**2), side)
    lengths = np.hypot(row[:, None] - row, column[:, None] - column).clip(0.5)
    classes = (np.floor(np.log2(lengths)) + 1).astype(np.int8)
    regions = (row * REGIONS_ALONG // side * REGIONS_ALONG + column * REGIONS_ALONG // side).astype(np.int32)
    law = lengths**-1.5 / (lengths**-1.5).sum()

    degrees = np.diff(starts)
    ranks = np.log2(degrees.clip(1)).astype(np.int8).clip(max=DEGREE_CLASSES - 1)
    seats = np.random.default_rng(1).permutation(len(degrees)).astype(np.int32)
    homes, sitters = (seats % side**2).astype(np.int32), np.argsort(seats).astype(np.int32)

    def region_cells(one: Ints, other: Ints) -> Ints:
        return REGION_CELLS + np.minimum(one, other) * REGIONS + np.maximum(one, other)

    owners = np.repeat(np.arange(len(degrees)), degrees)
    tie_ranks, here, there = np.minimum(ranks[owners], ranks[friends]), homes[owners], homes[friends]
    cells = np.r_[tie_ranks * DISTANCE_CLASSES + classes[here, there], region_cells(regions[here], regions[there])]
    counts = np.r_[np.bincount(cells, minlength=END_CELLS) / 2, np.bincount(homes, degrees)]

    by_class = np.bincount(classes.ravel(), law.ravel(), DISTANCE_CLASSES)
    wanted = np.bincount(region_cells(regions[:, None], regions).ravel(), law.ravel(), END_CELLS) * len(friends) / 2
    wanted[:REGION_CELLS] = np.outer(np.bincount(tie_ranks, minlength=DEGREE_CLASSES) / 2, by_class).ravel()
    wanted = np.r_[wanted, np.bincount(homes) * degrees.mean()]
    return starts, friends, ranks, homes, seats, sitters, classes, regions, counts - wanted, wanted


@numba.njit(inline="always")
def change(excess: Floats, weights: Floats, cell: int, by: float) -> float:
    excess[cell] += by
    return weights[cell] * by * (excess[cell] - by / 2)


@numba.njit
def move(
    person: int,
    to: int,
    starts: Ints,
    friends: Ints,
    ranks: Any,
    homes: Ints,
    classes: Any,
    regions: Ints,
    excess: Floats,
    weights: Floats,
) -> float:
    """Moves one person, and returns what that adds to the cost."""
    cost, degree = 0.0, starts[person + 1] - starts[person]
    for place, sign in ((np.int64(homes[person]), -1.0), (np.int64(to), 1.0)):
        cost += change(excess, weights, END_CELLS + place, sign * degree)
        for friend in friends[starts[person] : starts[person + 1]]:
            there, rank = homes[friend], min(ranks[person], ranks[friend])
            low, high = min(regions[place], regions[there]), max(regions[place], regions[there])
            cost += change(excess, weights, rank * DISTANCE_CLASSES + classes[place, there], sign)
            cost += change(excess, weights, REGION_CELLS + low * REGIONS + high, sign)
    homes[person] = to
    return cost


@numba.njit
def sweep(
    starts: Ints,
    friends: Ints,
    ranks: Any,
    homes: Ints,
    seats: Ints,
    sitters: Ints,
    classes: Any,
    regions: Ints,
    excess: Floats,
    wanted: Floats,
    kappa: float,
    offers: int,
) -> None:
    people, places = len(homes), len(regions)
    weights = 1 / (wanted + 100)
    weights[:REGION_CELLS] = kappa / (wanted[:REGION_CELLS] + 3)
    weights[REGION_CELLS:END_CELLS] = np.sqrt(kappa) / (wanted[REGION_CELLS:END_CELLS] + 3)
    energy = starts, friends, ranks, homes, classes, regions, excess, weights

    def chance(person: int, place: int) -> float:
        """Of offering `person` a given resident of `place`. Seat s is in the place s mod places."""
        own = friends[starts[person] : starts[person + 1]]
        living_there = 0
        for friend in own:
            living_there += homes[friend] == place
        return ANYBODY / people + (1 - ANYBODY) * living_there / max(len(own), 1) / ((people - 1 - place) // places + 1)

    for person in range(offers):
        if starts[person] == starts[person + 1] or np.random.random() < ANYBODY:
            partner = np.random.randint(people)
        else:
            place = homes[friends[np.random.randint(starts[person], starts[person + 1])]]
            partner = sitters[place + places * np.random.randint((people - 1 - place) // places + 1)]
        here, there = homes[person], homes[partner]
        if here == there:
            continue
        forth = chance(person, there)
        cost = move(person, there, *energy) + move(partner, here, *energy)
        if np.random.random() * forth < np.exp(-cost) * chance(person, here):
            seats[person], seats[partner] = seats[partner], seats[person]
            sitters[seats[person]], sitters[seats[partner]] = person, partner
        else:
            move(partner, there, *energy)
            move(person, here, *energy)
