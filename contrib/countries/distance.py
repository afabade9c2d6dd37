# SPDX-License-Identifier: GPL-2.0-or-later
"""Shortest great-circle distance between two countries. Points are unit vectors, so the date line is no edge."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from geography import Country, Point

EARTH_RADIUS_KM = 6371.0
# A border along a parallel is no great circle; in steps this short the two differ by under 100 m.
MAX_STEP_DEGREES = 0.5
# Affects only the speed of the search.
CELL_KM = 120.0

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def _segments(country: Country) -> Iterator[tuple[Point, Point]]:
    for ring in country.rings:
        for (lat0, lon0), (lat1, lon1) in zip(ring, ring[1:]):
            steps = max(1, math.ceil(max(abs(lat1 - lat0), abs(lon1 - lon0)) / MAX_STEP_DEGREES))
            points = [(lat0 + (lat1 - lat0) * i / steps, lon0 + (lon1 - lon0) * i / steps) for i in range(steps + 1)]
            yield from zip(points, points[1:])
    for place in country.places:
        yield place, place


def _vectors(points: tuple[Point, ...]) -> Floats:
    lat, lon = np.radians(np.array(points)).T
    return np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))


def _angle(cosine: Floats) -> Floats:
    angle: Floats = np.arccos(np.clip(cosine, -1.0, 1.0))
    return angle


class Land:
    """A country as great-circle arcs, grouped into cells that each have a bounding circle."""

    def __init__(self, country: Country) -> None:
        starts, ends = zip(*_segments(country))
        self.start, end = _vectors(starts), _vectors(ends)
        normal = np.cross(self.start, end)
        length = np.linalg.norm(normal, axis=1, keepdims=True)
        self.normal = np.divide(normal, length, out=np.zeros_like(normal), where=length > 1e-9)
        # A point lies abreast of an arc if it is on the positive side of both planes; never so for a place.
        self.past_start = np.cross(self.normal, self.start)
        self.before_end = np.cross(end, self.normal)

        grid = np.floor(self.start * (EARTH_RADIUS_KM / CELL_KM)).astype(int)
        _, first, cell = np.unique(grid, axis=0, return_index=True, return_inverse=True)
        self.cell = cell.ravel()
        self.centre = self.start[first]
        self.radius = np.zeros(len(first))
        for tip in (self.start, end):
            np.maximum.at(self.radius, self.cell, _angle((tip * self.centre[self.cell]).sum(axis=1)))

    def angle_to(self, arcs: Mask, points: Floats) -> float:
        """Return the least angle between the selected arcs and the points."""
        best = float(_angle((points @ self.start[arcs].T).max()))
        abreast = (points @ self.past_start[arcs].T > 0) & (points @ self.before_end[arcs].T > 0)
        if abreast.any():
            best = min(best, math.asin(min(1.0, np.abs((points @ self.normal[arcs].T)[abreast]).min())))
        return best


def shortest_km(a: Land, b: Land) -> float:
    """Arcs that do not cross are closest at an end of one of them, so vertex-to-arc both ways is exact."""
    between = _angle(a.centre @ b.centre.T)
    # Centres are on land, so their least distance is an upper bound that rules out most cells.
    possible = between - a.radius[:, None] - b.radius[None, :] <= between.min() + 1e-6
    near_a, near_b = possible.any(axis=1)[a.cell], possible.any(axis=0)[b.cell]
    return EARTH_RADIUS_KM * min(a.angle_to(near_a, b.start[near_b]), b.angle_to(near_b, a.start[near_a]))
