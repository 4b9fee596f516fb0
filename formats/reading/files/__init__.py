"""Bytes as text, rows, worksheets or nested documents."""
