"""Why the store turned something down. Each message is fit to show to the user."""


class StoreError(Exception):
    """The store cannot be opened or used as asked."""


class NotFoundError(StoreError):
    """No such machine, validation, decision or pack."""


class ConflictError(StoreError):
    """The request is well formed, but contradicts what is already stored."""


class ForbiddenError(StoreError):
    """This person may not do this, whatever their role."""


class IntegrityError(StoreError):
    """A stored record is not what was stored."""


class NoStoreError(StoreError):
    """There is no database where the settings say, or it has no schema."""
