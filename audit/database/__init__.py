"""The connection, the core tables and their migrations."""
