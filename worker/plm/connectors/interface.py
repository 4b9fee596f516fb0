"""What a connector does: list the machines, read a structure, and write the result back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationInfo

from rules.intake.request import Request
from rules.language.pack import Pack


class PlmError(Exception):
    """The PLM did not do what was asked. The message is fit to show and to log."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class PlmAwayError(PlmError):
    """It is away, slow or refuses us altogether, so the next request would fare no better."""


class NotReadyError(PlmError):
    """The BOM is still being written. The next sync takes it."""


def _beside_the_config(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return (folder / path.expanduser()).resolve()


ConfigPath = Annotated[Path, AfterValidator(_beside_the_config)]


class Config(BaseModel):
    """The keys that every kind has. It holds no credential, so it may be stored."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    kind: str
    name: str | None = Field(None, min_length=1, max_length=150)
    every_min: float = Field(15, gt=0, le=7 * 1440)
    limit_min: float = Field(30, gt=0, le=1440)

    @property
    def location(self) -> str:
        raise NotImplementedError

    @property
    def writes_back(self) -> bool:
        return True

    @property
    def source(self) -> str:
        """What the store knows this PLM by."""
        return self.name or f"{self.kind} {self.location}"


class Listed(NamedTuple):
    key: str  # the PLM's name for the BOM, which stays from revision to revision
    detail: Any = None  # whatever the connector needs to fetch it
    likely_machine: str = ""  # whose result to take back if a BOM under a new key cannot be read


class Bom(NamedTuple):
    request: Request
    # Both are JSON. The first comes back with the result, and the second with the next reading of this BOM.
    address: Mapping[str, Any] = {}
    memory: Mapping[str, Any] = {}
    # The keys of other things that it was read with, such as servo logs, with "" for one that has none.
    # The digest does not cover them, so such a BOM is read at each sync.
    also_read: Collection[str] = ()
    # Its loads are from a file of their own, which may have been written for an earlier BOM.
    loads_apart: bool = False


class Structure(NamedTuple):
    """What the PLM sent. While the digest stays the same, it is not read."""

    digest: str
    read: Callable[[Pack, Mapping[str, Any]], Bom]


class Result(NamedTuple):
    machine: str
    # The same for each attempt to write this result, and for no other, so that a connector can tell that it is there.
    token: str
    standing: dict[str, Any]
    text: str
    report: dict[str, Any] | None
    pdf: bytes | None


class Connector(ABC):
    Config: ClassVar[type[Config]]
    # Whether the PLM itself says which revision is current. An export that turns up again may be an old one.
    knows_current: ClassVar[bool] = True

    @abstractmethod
    def __init__(self, config: Any) -> None: ...

    @abstractmethod
    def machines(self, known: Collection[str]) -> list[Listed]:
        """All of them, or a `PlmError`: what is left out counts as gone. `known` are the keys of earlier syncs."""

    @abstractmethod
    def structure(self, listed: Listed) -> Structure:
        """Raises `InputError` for a BOM that cannot be used, here or when it is read."""

    @abstractmethod
    def write_back(self, address: Mapping[str, Any], result: Result) -> None:
        """It may be called again with the same result, and must not double it."""

    def close(self) -> None:  # noqa: B027
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
