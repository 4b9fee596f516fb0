"""The nightly run: its life, its chunks of work, and what they found."""
