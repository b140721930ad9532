"""One interface to copulab and four other packages.

A class is built from a family's name, parameters and dimension. A family or method that the
package lacks raises. `prepare` converts points to the package's own type, outside the timing.
"""

import numpy as np

import copulab as cl


def matrix(r, dim):
    return r + (1 - r) * np.eye(dim)


class Copulab:
    name = "copulab"

    def __init__(self, family, params, dim=2):
        self.family = getattr(cl, family)
        self.copula = self.family(*params, dim=dim)

    def prepare(self, u):
        return u

    def sample(self, n):
        return self.copula.sample(n, rng=1)

    def logpdf(self, u):
        return self.copula.logpdf(u)

    def cdf(self, u):
        return self.copula.cdf(u)

    def conditional_cdf(self, u):
        return self.copula.conditional_cdf(u)

    def fit(self, u):
        return cl.fit(self.family, u, ranks=False).params


class Rcopula(Copulab):
    name = "rcopula"

    def __init__(self, family, params, dim=2):
        import rcopula

        self.package = rcopula
        self.family = getattr(rcopula, family.replace("AliMikhailHaq", "AMH") + "Copula")
        self.copula = self.family(params[0], dim=dim, **dict(zip(["df"], params[1:])))

    def sample(self, n):
        return self.copula.rvs(n, random_state=1)

    def conditional_cdf(self, u):
        return self.package.conditional_cdf(self.copula, u, given=0)

    def fit(self, u):
        return self.package.fit(self.family(), u, estimate_variance=False).params


class Statsmodels(Copulab):
    name = "statsmodels"

    def __init__(self, family, params, dim=2):
        from statsmodels.distributions.copula import api

        kind = getattr(api, family.replace("Student", "StudentT") + "Copula")
        first = matrix(params[0], dim) if family in ("Gaussian", "Student") else params[0]
        self.copula = kind(first, *params[1:], k_dim=dim)

    def sample(self, n):
        return self.copula.rvs(n, rng=np.random.default_rng(1))

    def fit(self, u):
        return [self.copula.fit_corr_param(u)]


class Pyvinecopulib(Copulab):
    name = "pyvinecopulib"

    def __init__(self, family, params, dim=2):
        import pyvinecopulib

        if dim != 2:
            raise NotImplementedError
        self.package, self.family = pyvinecopulib, getattr(pyvinecopulib.families, family.lower())
        column = np.array(params, dtype=float)[:, None]
        self.copula = pyvinecopulib.Bicop.from_family(self.family, parameters=column)

    def prepare(self, u):
        return np.asfortranarray(u)

    def sample(self, n):
        return self.copula.sample(n, seeds=[1])

    def logpdf(self, u):
        return np.log(self.copula.pdf(u))

    def conditional_cdf(self, u):
        return self.copula.hfunc1(u)

    def fit(self, u):
        copula = self.package.Bicop.from_family(self.family)
        copula.fit(u)
        return copula.parameters.ravel()


class Openturns(Copulab):
    name = "OpenTURNS"

    def __init__(self, family, params, dim=2):
        import openturns

        openturns.Log.Show(openturns.Log.NONE)
        self.package, self.family = openturns, family.replace("Gaussian", "Normal") + "Copula"
        if family in ("Gaussian", "Student"):
            params = *params[1:], openturns.CorrelationMatrix(matrix(params[0], dim))
        elif dim != 2:
            raise NotImplementedError
        self.copula = getattr(openturns, self.family)(*params)

    def prepare(self, u):
        return self.package.Sample(u)

    def sample(self, n):
        return self.copula.getSample(n)

    def logpdf(self, u):
        return self.copula.computeLogPDF(u)

    def cdf(self, u):
        return self.copula.computeCDF(u)

    def conditional_cdf(self, u):
        return self.copula.computeConditionalCDF(u[0, 1], [u[0, 0]])

    def fit(self, u):
        fitted = getattr(self.package, self.family + "Factory")().build(u)
        return list(fitted.getParameter())[::-1]


PEERS = Pyvinecopulib, Openturns, Statsmodels, Rcopula
