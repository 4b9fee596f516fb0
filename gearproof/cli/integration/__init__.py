"""The commands for a site whose BOMs come from a PLM: the sync, the kept loads and the item numbers."""
