"""Integrity checks on the catalog tables."""
