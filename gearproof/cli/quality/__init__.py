"""A quality engineer's commands, which `decision` and `machines` take in."""
