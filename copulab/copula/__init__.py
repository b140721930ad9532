"""The base class of all copulas: input checks, the boundary rule and numerical defaults."""

from copulab.copula.base import Copula

__all__ = ["Copula"]
