"""The shapes of answers, for OpenAPI. Routes send plain dicts, and the tests hold each answer to its shape."""
