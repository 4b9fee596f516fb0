"""BOMs and traces in, reports out."""
