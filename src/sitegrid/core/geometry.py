"""Regular longitude-latitude grids, and lengths and areas on the WGS 84 ellipsoid."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod, Transformer

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""

WGS84 = Geod(ellps="WGS84")
EQUAL_AREA = "EPSG:6933"
_SLACK = 1e-6


@dataclass(frozen=True)
class Grid:
    """Cell centres from (west, south) in steps of (dx, dy) degrees."""

    west: float
    south: float
    dx: float
    dy: float
    nx: int
    ny: int

    @classmethod
    def covering(cls, bounds: Bounds, step: float) -> "Grid":
        """The cells centred on multiples of ``step``, as ERA5's are, that cover ``bounds``."""
        return cls(0.0, 0.0, step, step, 1, 1).extended_to(bounds)

    def extended_to(self, bounds: Bounds) -> "Grid":
        """The cells of this grid's lattice that cover ``bounds``, whether or not it holds them."""
        (first_x, last_x), (first_y, last_y) = self.locate(bounds[::2], bounds[1::2])
        return Grid(
            round(float(self.west + first_x * self.dx), 6),
            round(float(self.south + first_y * self.dy), 6),
            self.dx,
            self.dy,
            int(last_x - first_x + 1),
            int(last_y - first_y + 1),
        )

    @property
    def x(self) -> NDArray[np.float64]:
        return np.round(self.west + self.dx * np.arange(self.nx, dtype=np.float64), 6)

    @property
    def y(self) -> NDArray[np.float64]:
        return np.round(self.south + self.dy * np.arange(self.ny, dtype=np.float64), 6)

    @property
    def bounds(self) -> Bounds:
        """The outer edges of the cells."""
        west, south = self.west - self.dx / 2, self.south - self.dy / 2
        return west, south, west + self.nx * self.dx, south + self.ny * self.dy

    def centres(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Longitude and latitude of every cell, row by row from the south."""
        lon, lat = np.meshgrid(self.x, self.y)
        return lon.ravel(), lat.ravel()

    def locate(self, lon: ArrayLike, lat: ArrayLike) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Column and row of the cell that holds each point. They may lie outside the grid."""
        column = np.floor((np.asarray(lon) - self.west) / self.dx + 0.5 + _SLACK)
        row = np.floor((np.asarray(lat) - self.south) / self.dy + 0.5 + _SLACK)
        return column.astype(np.int64), row.astype(np.int64)

    def holds(self, lon: ArrayLike, lat: ArrayLike) -> NDArray[np.bool_]:
        column, row = self.locate(lon, lat)
        return (column >= 0) & (column < self.nx) & (row >= 0) & (row < self.ny)

    def area_km2(self, lat: ArrayLike) -> NDArray[np.float64]:
        """Area of a cell centred on each latitude. A cell is a rectangle in the equal-area projection."""
        centre = np.atleast_1d(np.asarray(lat, float))
        edges = np.clip(np.stack([centre - self.dy / 2, centre + self.dy / 2]), -90, 90)
        project = Transformer.from_crs(4326, EQUAL_AREA, always_xy=True).transform
        width, height = project(np.full_like(edges, self.dx), edges)
        return np.asarray(width[0] * (height[1] - height[0]) / 1e6)

    def __str__(self) -> str:
        x, y = self.x, self.y
        return f"longitude {x[0]:g} to {x[-1]:g}, latitude {y[0]:g} to {y[-1]:g}, steps of {self.dx:g} x {self.dy:g}"


ERA5 = Grid(0, 0, 0.25, 0.25, 1, 1)
"""One cell of ERA5's lattice."""


def distance_km(lon0: ArrayLike, lat0: ArrayLike, lon1: ArrayLike, lat1: ArrayLike) -> NDArray[np.float64]:
    x0, y0, x1, y1 = (np.asarray(values, float) for values in (lon0, lat0, lon1, lat1))
    return np.asarray(WGS84.inv(x0, y0, x1, y1)[2]) / 1000


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> NDArray[np.float64]:
    """Points on the unit sphere, where the nearest by straight line is the nearest by great circle."""
    lam, phi = np.radians(np.asarray(lon, float)), np.radians(np.asarray(lat, float))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def earth_centred_m(lon: ArrayLike, lat: ArrayLike) -> NDArray[np.float64]:
    """Points on the ellipsoid as x, y and z. Over 500 km, the straight line is 0.03 % shorter than the geodesic."""
    direction = unit_vectors(lon, lat)
    normal_radius_m = WGS84.a / np.sqrt(1 - WGS84.es * direction[..., 2:] ** 2)
    return np.asarray(normal_radius_m * direction * [1, 1, 1 - WGS84.es])


def outline_points(
    shapes: ArrayLike, near: Bounds, spacing_deg: float
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Closely spaced points on the outlines within ``near``, and the shape that each belongs to."""
    outlines = shapely.clip_by_rect(shapely.boundary(np.asarray(shapes)), *near)
    points, owner = shapely.get_coordinates(shapely.segmentize(outlines, spacing_deg), return_index=True)
    return points, owner


def widened(bounds: Bounds, km: float) -> Bounds:
    """A box that holds every point within ``km`` of ``bounds``."""
    west, south, east, north = bounds
    lat = km / 110
    lon = lat / max(np.cos(np.radians(min(max(abs(south), abs(north)) + lat, 90))), 0.01)
    return max(west - lon, -180), max(south - lat, -90), min(east + lon, 180), min(north + lat, 90)
