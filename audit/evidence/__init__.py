"""Verifying, replaying, bundling and backing up what the store holds."""
