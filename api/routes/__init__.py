"""The routes, one file for each kind of thing. Each checks the role, calls a plain function and answers."""
