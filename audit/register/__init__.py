"""Machines, their revisions, and the validations and reports of each."""
