"""Measures of dependence, for copulas and for samples."""
