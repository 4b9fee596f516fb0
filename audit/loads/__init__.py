"""What a PLM does not know and the store keeps: each position's loads, and the maker's part behind an item number."""
