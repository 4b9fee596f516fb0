"""The rules of one edition, evaluated over a batch."""
