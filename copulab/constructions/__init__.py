"""Copulas and distributions built from other copulas, or from data."""
