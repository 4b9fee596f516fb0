"""The pages for kept loads, item numbers and the syncs with a PLM."""
