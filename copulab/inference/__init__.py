"""From data to a copula: ranks, estimation, standard errors, tests and comparison."""

from copulab.inference.ranks import pseudo_observations

__all__ = ["pseudo_observations"]
