"""A request's lines, identified, validated and sorted by edition."""
