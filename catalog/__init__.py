"""What the makers print: tables with provenance, part numbers and integrity checks."""
