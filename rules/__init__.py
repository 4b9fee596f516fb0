"""The request model, the rule sets and the engine that evaluates them. No network or database."""
