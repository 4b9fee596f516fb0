"""What waits for a quality engineer, and what they decide."""
