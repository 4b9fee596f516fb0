"""The pages on which an admin manages access, webhooks and destinations."""
