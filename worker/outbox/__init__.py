"""Delivering events: to webhooks, and as mail or chat."""
