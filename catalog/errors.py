class PackError(ValueError):
    """A catalog or rule file cannot be used. The text is `file:line: cause`."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"
