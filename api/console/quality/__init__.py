"""A quality engineer's pages for work across the fleet."""
