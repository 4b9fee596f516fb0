"""The shape of a rule file, as docs/rule-format.md describes it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from catalog.table import Kind

Breach = Literal["fail", "review", "missing", "note"]


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)


class InputSpec(Spec):
    name: str
    families: tuple[str, ...]
    about: str
    # An engineer's name for it, without the unit.
    label: str = ""
    kind: Literal["number", "integer", "boolean", "choice", "text"] = "number"
    unit: str = ""
    choices: tuple[str, ...] = ()
    above: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    signed: bool = False
    context: bool = False

    @model_validator(mode="after")
    def _choices_suit_kind(self) -> Self:
        if (self.kind == "choice") != bool(self.choices):
            raise ValueError("kind: choice and choices go together")
        return self

    @property
    def title(self) -> str:
        """The label, or the name in words."""
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def value_kind(self) -> Kind:
        if self.kind == "boolean":
            return "boolean"
        return "text" if self.kind in ("choice", "text") else "number"


class Source(Spec):
    edition: str
    section: str
    page: str = ""


class Clause(Spec):
    require: str
    otherwise: Breach = "fail"
    message: str
    remedy: str = ""


class Case(Spec):
    when: dict[str, Any] = {}
    value: bool | float | str = Field(alias="is")


class Rule(Spec):
    id: str = Field(pattern=r"^[a-z][a-z0-9_]*(\.[a-z0-9_]+)+$")
    families: tuple[str, ...]
    title: str
    when: dict[str, Any] = {}
    require: str | None = None
    otherwise: Breach = "fail"
    always: Breach | Literal["not_checked", "pass"] | None = None
    # The engine raises this finding about the request itself, and fills in {detail}.
    by_engine: bool = False
    also: list[Clause] = []
    value: str | None = None
    limit: str | None = None
    unit: str = ""
    optional: Annotated[list[str], BeforeValidator(_as_list)] = []
    # The inputs that settle the rule when it is missing or not checked, where its conditions do not show them.
    asks_for: Annotated[list[str], BeforeValidator(_as_list)] = []
    limiting: bool = True
    # A weighty check: a report's headline names it by these words if it had no input.
    left_out_as: str = ""
    message: str
    remedy: str = ""
    passed: str = ""
    doubt: str = ""
    sources: Annotated[list[Source], BeforeValidator(_as_list)] = Field(alias="source", min_length=1)
    examples: list[dict[str, Any]] = []

    @model_validator(mode="after")
    def _one_way_to_a_status(self) -> Self:
        if (self.require is not None) + (self.always is not None) + self.by_engine != 1:
            raise ValueError("a rule has either require or always")
        return self


class Addition(Spec):
    """What a family adds to a rule of a shared set. It can word the rule and tighten it, and never loosen it."""

    adds_to: str
    title: str = ""
    also: list[Clause] = []
    message: str = ""
    remedy: str = ""
    passed: str = ""
    doubt: str = ""
    sources: Annotated[list[Source], BeforeValidator(_as_list)] = Field([], alias="source", min_length=1)
    examples: list[dict[str, Any]] = []


class RuleFile(Spec):
    families: Annotated[list[str], BeforeValidator(_as_list)] = Field(min_length=1)
    each: list[dict[str, Any]] = []
    inputs: dict[str, dict[str, Any]] = {}
    quantities: dict[str, bool | str] = {}
    defaults: dict[str, bool | str] = {}
    facts: dict[str, list[Case]] = {}
    rules: list[dict[str, Any]] = []
    margins: dict[str, float] = {}
    required: list[str] = []
