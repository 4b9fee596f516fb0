"""Rule files, and the pack that they compile to."""
