"""Archimedean copulas at ordinary, extreme and limiting parameters, and a reader's own."""

import numpy as np

import copulab as cl


class Power(cl.Archimedean):
    """Not strict, with probability 1 / theta on the edge of the region C = 0."""

    def __init__(self, theta, dim=2):
        super().__init__(dim=dim)
        self.theta = theta

    @classmethod
    def bounds(cls, dim=2):
        return {"theta": (1, np.inf)}

    def generator(self, u):
        return (1 - u) ** self.theta

    def inverse_generator(self, t):
        return 1 - t ** (1 / self.theta)


class PlainClayton(Power):
    def generator(self, u):
        return (u**-self.theta - 1) / self.theta

    def inverse_generator(self, t):
        return np.maximum(1 + self.theta * t, 0) ** (-1 / self.theta)


class PlainFrank(Power):
    def generator(self, u):
        return -np.log((np.exp(-self.theta * u) - 1) / (np.exp(-self.theta) - 1))

    def inverse_generator(self, t):
        return -np.log(1 + np.exp(-t) * (np.exp(-self.theta) - 1)) / self.theta


class PlainGumbel(Power):
    def generator(self, u):
        return (-np.log(u)) ** self.theta

    def inverse_generator(self, t):
        return np.exp(-(t ** (1 / self.theta)))


class PlainJoe(Power):
    def generator(self, u):
        return -np.log(1 - (1 - u) ** self.theta)

    def inverse_generator(self, t):
        return 1 - (1 - np.exp(-t)) ** (1 / self.theta)


def wald_transform(t):
    return np.exp(1 - np.sqrt(1 + 2 * t))


def wald_sampler(n, rng):
    return rng.wald(1, 1, n)


CASES = [
    *(cl.Clayton(theta) for theta in (-1, -0.5, 0, 2, 200)),
    *(cl.Clayton(theta, dim=3) for theta in (-0.5, -0.2, 2)),
    *(cl.Gumbel(theta) for theta in (1, 2, 100)),
    *(cl.Frank(theta) for theta in (-100, -4, 0, 5.7, 300)),
    *(cl.Joe(theta) for theta in (1, 2, 50)),
    *(cl.AliMikhailHaq(theta) for theta in (-1, 0, 0.7, 1)),
    *(cl.GumbelBarnett(theta) for theta in (0, 0.4, 1)),
    *(cl.BB1(*params) for params in ((0.8, 1.5), (0, 1), (20, 8))),
    cl.Gumbel(2, dim=3),
    cl.Frank(5, dim=3),
    cl.Joe(2, dim=4),
    cl.AliMikhailHaq(0.6, dim=3),
    cl.BB1(0.8, 1.5, dim=3),
    Power(3),
    PlainClayton(-0.4),
    PlainGumbel(2, dim=3),
    cl.Frailty(wald_transform, wald_sampler),
]
