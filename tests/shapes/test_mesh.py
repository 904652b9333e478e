"""The one-pass test of a mesh agrees with counting its edges."""

import gc
import weakref
from collections import Counter
from itertools import chain

from hypothesis import given
from hypothesis import strategies as st

from scadlens.shapes.measure import form_of
from scadlens.shapes.mesh import Mesh, WrongFaces
from scadlens.shapes.shape import Shape
from scadlens.values.target import Target


def prism(sides):
    points = [(float(i), float(i * i), z) for z in (0.0, 1.0) for i in range(sides)]
    walls = [[i, i + sides, (i + 1) % sides + sides, (i + 1) % sides] for i in range(sides)]
    return points, [list(range(sides)), list(range(sides, 2 * sides))[::-1], *walls]


def mesh_of(points, faces):
    return Mesh(points, list(chain.from_iterable(faces)), list(map(len, faces)))


@given(st.integers(3, 40), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 2)), max_size=4))
def test_a_mesh_is_closed_if_each_edge_has_its_opposite(sides, changes):
    points, faces = prism(sides)
    for place, change in changes:
        face = faces.pop(place % len(faces))
        faces += [[], [face[::-1]], [face[1:] + face[:1]]][change]
    edges = Counter(edge for x in faces for edge in zip(x, x[1:] + x[:1], strict=True))
    is_closed = all(edges[b, a] == count for (a, b), count in list(edges.items()))
    assert mesh_of(points, faces).is_closed == is_closed


def test_one_hole_is_found_among_many_faces():
    points, faces = prism(20_000)
    assert mesh_of(points, faces).fault() is None
    assert mesh_of(points, faces[:-1]).fault().total == 4


def test_a_mesh_far_from_the_origin_has_the_same_inside():
    points, faces = prism(5)
    points = [(x - 900, y + 500, z - 7000) for x, y, z in points]
    assert mesh_of(points, faces).fault() is None
    assert mesh_of(points, [x[::-1] for x in faces]).fault() == WrongFaces(list(range(7)), True)


def test_a_mesh_goes_with_its_shape_without_a_collection():
    points, faces = prism(3)
    rows = tuple(tuple(map(float, face)) for face in faces)
    shape = Shape("polyhedron", None, None, (), {"points": tuple(points), "faces": rows})
    mesh = weakref.ref(form_of(shape, Target.V2021_01).mesh)
    gc.disable()
    try:
        del shape
        assert mesh() is None
    finally:
        gc.enable()
