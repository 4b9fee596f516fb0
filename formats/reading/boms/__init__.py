"""Tables and product structures as request lines."""
