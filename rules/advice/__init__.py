"""Parts and changes that would pass, each confirmed by evaluating it."""
