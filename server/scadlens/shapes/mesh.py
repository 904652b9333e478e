"""Checks that a polyhedron's faces enclose a solid, in time that is linear in their number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from scadlens.shapes.arguments import Arguments
from scadlens.shapes.form import Vector
from scadlens.values.budget import charge_work

_Edge: TypeAlias = tuple[int, int]

# OpenSCAD joins points that differ only by rounding.
_DIGITS_KEPT = 5


class OpenEdge(NamedTuple):
    """An edge of a face that no other face shares."""

    face: int
    ends: _Edge  # as that face numbers them
    total: int  # of such edges


class WrongFaces(NamedTuple):
    """Faces that run counter-clockwise, seen from outside."""

    faces: list[int]
    are_all: bool


class Mesh:
    """Points with equal coordinates are one point."""

    def __init__(self, points: Sequence[Vector], faces: Sequence[Sequence[int]]) -> None:
        self._points = points
        self._faces = faces
        used = {index for face in faces if len(face) > 2 for index in face}
        self.corners = [points[index] for index in used]

    @staticmethod
    def of(arguments: Arguments) -> Mesh:
        points = read_points(arguments, (2, 3))
        name = "faces" if arguments["faces"] else "triangles"
        mesh = Mesh(points, read_rows(arguments, name, len(points)))
        if not mesh.corners:
            raise arguments.unusable("faces")
        return mesh

    @property
    def is_closed(self) -> bool:
        return self._joining[1]

    def fault(self) -> OpenEdge | WrongFaces | None:
        numbers, is_closed = self._joining
        if is_closed:
            volumes = [self._volume_under(face) for face in self._faces]
            is_inside_out = sum(volumes) < -1e-9 * sum(map(abs, volumes))
            return WrongFaces(list(range(len(self._faces))), True) if is_inside_out else None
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
    def _joining(self) -> tuple[list[int], bool]:
        """A number for each point that equal ones share, and whether the faces then close up."""
        exact = _numbered(self._points)
        if self._closes(exact):
            return exact, True
        rounded = _numbered([tuple([round(x, _DIGITS_KEPT) for x in p]) for p in self._points])
        return rounded, self._closes(rounded)

    def _closes(self, numbers: list[int]) -> bool:
        """Whether each edge is run along as often one way as the other."""
        charge_work(4 * len(self._faces))
        counts = Counter(edge for face in self._faces for edge in _edges_of(face, numbers))
        return all(counts.get((b, a)) == count for (a, b), count in counts.items())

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
                    self._volume_under(self._faces[face]) * (-1 if differs[face] else 1)
                    for face in shell
                )
                wrong += [face for face in shell if differs[face] == (volume >= 0)]
        return sorted(wrong)

    def _volume_under(self, face: Sequence[int]) -> float:
        """Six times that of the pyramid from the origin. Positive for a clockwise face."""
        points, total = self._points, 0.0
        for at in range(2, len(face)):
            (a, b, c), (d, e, f), (g, h, i) = (
                points[face[0]],
                points[face[at]],
                points[face[at - 1]],
            )
            total += a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
        return total


def _numbered(points: Sequence[tuple[float, ...]]) -> list[int]:
    first: dict[tuple[float, ...], int] = {}
    return [first.setdefault(point, index) for index, point in enumerate(points)]


def _edges_of(face: Sequence[int], numbers: list[int]) -> Iterator[_Edge]:
    """None for a face that has shrunk to a line."""
    corners = [numbers[index] for index in face]
    edges = zip(corners, corners[1:] + corners[:1], strict=True) if len(set(corners)) > 2 else ()
    return (edge for edge in edges if edge[0] != edge[1])


def read_points(arguments: Arguments, lengths: tuple[int, ...]) -> list[Vector]:
    rows, finite = arguments["points"], arguments.finite
    if type(rows) is not tuple:
        raise arguments.unusable("points")
    charge_work(len(rows))
    points: list[Vector] = []
    for row in rows:
        if type(row) is not tuple or len(row) not in lengths:
            raise arguments.unusable("points")
        z = finite(row[2], "points") if len(row) == 3 else 0.0
        points.append((finite(row[0], "points"), finite(row[1], "points"), z))
    return points


def read_rows(arguments: Arguments, name: str, count: int) -> list[list[int]]:
    """Lists of indices into `count` points."""
    rows, read = arguments[name], []
    for row in rows if type(rows) is tuple else ():
        items = row if type(row) is tuple else (None,)
        indices = [int(x) for x in items if type(x) is float and -1 < x < count]
        if len(indices) < len(items):
            raise arguments.unusable(name)
        read.append(indices)
    charge_work(len(read))
    return read
