"""Whether a machine is released, and how decisions end."""
