"""Findings as they are stored, worded and compared."""
