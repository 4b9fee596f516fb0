"""Gearproof's public Python functions."""
