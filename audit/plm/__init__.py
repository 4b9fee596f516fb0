"""What the store knows of each PLM: when it was last read, and which of its BOMs is which machine."""
