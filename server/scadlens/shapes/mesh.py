"""Checks that a polyhedron's faces enclose a solid, in time that is linear in their number."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from math import isfinite
from random import Random
from typing import Any, NamedTuple, TypeAlias

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.form import Unmeasurable, Vector
from scadlens.values.budget import charge_work
from scadlens.values.printing import find_unknown

_Edge: TypeAlias = tuple[int, int]

# OpenSCAD joins points that differ only by rounding.
_DIGITS_KEPT = 5
_WEIGHT_BITS = 30  # With these, `_survey` takes at most 3 open meshes in 2^30 for closed.


class OpenEdge(NamedTuple):
    """An edge of a face that no other face shares."""

    face: int
    ends: _Edge  # as that face numbers them
    total: int  # of such edges


class WrongFaces(NamedTuple):
    """Faces that run counter-clockwise, seen from outside."""

    faces: list[int]
    are_all: bool


class _Survey(NamedTuple):
    is_closed: bool  # each edge is run along as often one way as the other
    volume: float  # if so. Six times the true one, and negative if it is inside out


class Mesh:
    """Points with equal coordinates are one point."""

    def __init__(self, points: Sequence[Vector], indices: list[int], sizes: list[int]) -> None:
        """`indices` has the corners of all the faces in a row, and `sizes` how many each has."""
        self._points, self._indices, self._sizes = points, indices, sizes

    @staticmethod
    def of(arguments: Arguments) -> Mesh:
        points = read_points(arguments, (2, 3))
        name = "faces" if arguments["faces"] else "triangles"
        mesh = Mesh(points, *_read_indices(arguments, name, len(points)))
        if not mesh._triangles:
            raise arguments.unusable("faces")
        return mesh

    @cached_property
    def corners(self) -> Sequence[Vector]:
        used, points = set(self._triangles), self._points
        return points if len(used) == len(points) else [points[index] for index in used]

    @cached_property
    def _faces(self) -> list[Sequence[int]]:
        return _split(self._indices, self._sizes)

    @cached_property
    def _triangles(self) -> list[int]:
        """Their corners in a row."""
        is_cut_up = self._sizes.count(3) == len(self._sizes)
        return self._indices if is_cut_up else _fans_of(self._faces)

    @property
    def is_closed(self) -> bool:
        return self._joining[1].is_closed

    def fault(self) -> OpenEdge | WrongFaces | None:
        numbers, (is_closed, volume) = self._joining
        if is_closed:
            # A flat mesh has a volume of either sign.
            volumes = self._volumes_under(self._triangles) if volume < 0 else []
            is_inside_out = sum(volumes) < -1e-9 * sum(map(abs, volumes))
            return WrongFaces(list(range(len(self._sizes))), True) if is_inside_out else None
        sharing: dict[_Edge, list[tuple[int, _Edge]]] = {}
        for place, face in enumerate(self._faces):
            for a, b in _edges_of(face, numbers):
                sharing.setdefault((min(a, b), max(a, b)), []).append((place, (a, b)))
        if odd := [users[0] for users in sharing.values() if len(users) % 2]:
            place, edge = odd[0]
            written = {numbers[index]: index for index in self._faces[place]}
            return OpenEdge(place, (written[edge[0]], written[edge[1]]), len(odd))
        wrong = self._wrong_faces([users for users in sharing.values() if len(users) == 2])
        return WrongFaces(wrong, False) if wrong else None

    @cached_property
    def _joining(self) -> tuple[Sequence[int], _Survey]:
        """A number for each point that equal ones share, and what the faces then make."""
        for numbers in _numberings(self._points):
            if (survey := self._survey(numbers)).is_closed:
                break
        return numbers, survey

    def _survey(self, numbers: Sequence[int]) -> _Survey:
        """In one pass, and without a table of edges, which is much slower.

        Each point gets a random weight. An edge from weight p to weight q adds pq(q - p), which
        only the opposite edge takes away again. A triangle's three add up to the product below.
        """
        charge_work(len(self._triangles) // 3)
        draw = Random(0).getrandbits
        weights = [draw(_WEIGHT_BITS) for _ in numbers]
        weighed = [
            (x, y, z, weights[n]) for (x, y, z), n in zip(self._points, numbers, strict=True)
        ]
        corners = map(weighed.__getitem__, self._triangles)
        residue, volume = 0, 0.0
        for (a, b, c, p), (d, e, f, q), (g, h, i, r) in zip(corners, corners, corners, strict=True):
            residue += (p - q) * (q - r) * (r - p)
            volume += (c + f + i) * ((g - a) * (e - b) - (d - a) * (h - b))
        return _Survey(residue == 0, volume)

    def _wrong_faces(self, seams: list[list[tuple[int, _Edge]]]) -> list[int]:
        """Neighbours agree if they run along their seam in opposite ways."""
        neighbours: dict[int, list[tuple[int, bool]]] = {}
        for (one, edge), (other, others_edge) in seams:
            neighbours.setdefault(one, []).append((other, edge == others_edge))
            neighbours.setdefault(other, []).append((one, edge == others_edge))
        differs: dict[int, bool] = {}  # from the first face of its shell
        wrong: list[int] = []
        for first in neighbours:
            if first in differs:
                continue
            shell, differs[first] = [first], False
            for face in shell:
                for other, disagrees in neighbours[face]:
                    if other not in differs:
                        differs[other] = differs[face] != disagrees
                        shell.append(other)
            # A shell that agrees throughout may be the wall of a cavity.
            if any(differs[face] for face in shell):
                volume = sum(
                    sum(self._volumes_under(_fans_of([self._faces[face]])))
                    * (-1 if differs[face] else 1)
                    for face in shell
                )
                wrong += [face for face in shell if differs[face] == (volume >= 0)]
        return sorted(wrong)

    def _volumes_under(self, triangles: list[int]) -> list[float]:
        """Six times those of the pyramids from the origin. Positive for a clockwise face."""
        corners = map(self._points.__getitem__, triangles)
        return [
            a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
            for (a, b, c), (g, h, i), (d, e, f) in zip(corners, corners, corners, strict=True)
        ]


def _fans_of(faces: list[Sequence[int]]) -> list[int]:
    """The corners of the triangles that the faces are cut into."""
    corners: list[int] = []
    for face in faces:
        for at in range(2, len(face)):
            corners += (face[0], face[at - 1], face[at])
    return corners


def _numberings(points: Sequence[Vector]) -> Iterator[Sequence[int]]:
    """Each joins more points than the last, and takes longer."""
    yield range(len(points))
    yield _numbered(points)
    yield _numbered([tuple([round(x, _DIGITS_KEPT) for x in point]) for point in points])


def _numbered(points: Sequence[tuple[float, ...]]) -> list[int]:
    first: dict[tuple[float, ...], int] = {}
    return [first.setdefault(point, index) for index, point in enumerate(points)]


def _edges_of(face: Sequence[int], numbers: Sequence[int]) -> Iterator[_Edge]:
    """None for a face that has shrunk to a line."""
    corners = [numbers[index] for index in face]
    edges = zip(corners, corners[1:] + corners[:1], strict=True) if len(set(corners)) > 2 else ()
    return (edge for edge in edges if edge[0] != edge[1])


def read_points(arguments: Arguments, lengths: tuple[int, ...]) -> Sequence[Vector]:
    rows = _rows(arguments, "points")
    if not set(map(type, chain.from_iterable(rows))) <= {float}:
        raise _unreadable(arguments, "points")
    widths = set(map(len, rows))
    if not (widths and widths.issubset(lengths) and isfinite(sum(map(sum, rows)))):
        raise arguments.unusable("points")
    return rows if widths == {3} else [(x, y, z[0] if z else 0.0) for x, y, *z in rows]


def read_rows(arguments: Arguments, name: str, count: int) -> list[Sequence[int]]:
    """Lists of indices into `count` points."""
    return _split(*_read_indices(arguments, name, count))


def _read_indices(arguments: Arguments, name: str, count: int) -> tuple[list[int], list[int]]:
    """Those of all the rows, and the length of each row."""
    rows = _rows(arguments, name)
    try:
        indices = list(map(float.__trunc__, chain.from_iterable(rows)))
    except (TypeError, ValueError, OverflowError):
        raise _unreadable(arguments, name) from None
    if indices and not 0 <= min(indices) <= max(indices) < count:
        raise arguments.unusable(name)
    return indices, list(map(len, rows))


def _split(indices: list[int], sizes: list[int]) -> list[Sequence[int]]:
    return [indices[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]


def _rows(arguments: Arguments, name: str) -> Any:
    """There are none if it is no list."""
    rows: Any = arguments[name]
    if type(rows) is not tuple:
        return ()
    charge_work(len(rows))
    if not set(map(type, rows)) <= {tuple}:
        raise _unreadable(arguments, name)
    return rows


def _unreadable(arguments: Arguments, name: str) -> Unmeasurable:
    unknown = find_unknown(arguments[name])
    return arguments.unusable(name) if unknown is None else Unmeasurable(unknown.reason)
