"""Events for other systems, and their delivery to webhooks."""
