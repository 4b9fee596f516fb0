"""Syncing with a PLM: its BOMs become revisions, and their results go back to it."""
