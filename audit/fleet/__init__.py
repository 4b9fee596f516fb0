"""The stored machines taken together: their state, their past, and what a new pack would do to them."""
