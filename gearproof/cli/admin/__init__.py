"""Commands with which an admin manages access and destinations."""
