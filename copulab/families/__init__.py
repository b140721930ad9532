"""Copula families: one short file each, holding its formulas."""
