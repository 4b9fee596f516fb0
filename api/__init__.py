"""HTTP routes, tokens and the web console."""
