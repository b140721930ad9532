"""From data to a copula: ranks, estimation, standard errors, tests and comparison."""

from copulab.inference.comparison import Comparison, compare
from copulab.inference.family import Family
from copulab.inference.fitting import fit
from copulab.inference.goodness import goodness_of_fit
from copulab.inference.independence import independence_test
from copulab.inference.intervals import ConfidenceInterval, fisher_z_interval
from copulab.inference.likelihood_ratio import likelihood_ratio_test
from copulab.inference.ranks import pseudo_observations
from copulab.inference.result import FitResult
from copulab.inference.test_result import TestResult

__all__ = [
    "pseudo_observations",
    "fit",
    "Family",
    "FitResult",
    "ConfidenceInterval",
    "fisher_z_interval",
    "compare",
    "Comparison",
    "independence_test",
    "likelihood_ratio_test",
    "goodness_of_fit",
    "TestResult",
]
