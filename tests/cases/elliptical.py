"""Gaussian, Student and individuated t copulas for the contract suite."""

import copulab as cl

THREE = [[1, -0.463, 0.151], [-0.463, 1, -0.288], [0.151, -0.288, 1]]

CASES = [
    *(cl.Gaussian(r) for r in (-1, -0.9, 0, 0.5, 0.999, 1)),
    cl.Gaussian(THREE),
    cl.Gaussian([[1, 1, 0], [1, 1, 0], [0, 0, 1]]),
    cl.Student(0.7, 4.5),
    cl.Student(0, 1),
    cl.Student(-0.6, 0.3),
    cl.Student(0.3, 1e6),
    cl.Student(1, 3),
    cl.Student(THREE, 4.44),
    cl.IndividuatedT(0.6, [2, 9]),
    cl.IndividuatedT(-0.4, [0.6, 40]),
    cl.IndividuatedT(THREE, [2.51, 2.885, 11.708]),
]
