"""Numerical tools that know no copula: logarithms, probabilities, integrals and roots."""
