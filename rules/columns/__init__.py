"""A batch's values as columns, and the arithmetic on them."""
