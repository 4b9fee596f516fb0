"""Integrity checks on a catalog: that its files hold together, and that its figures are in line with each other."""
