"""Reading the YAML file that describes a PLM."""

from pathlib import Path

import orjson
from pydantic import ValidationError

from catalog.located_yaml import Located, YamlFile
from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.files.encoding import decode
from formats.reading.files.upload import open_file
from rules.errors import InputError, PackError, Problem
from rules.phrases import listing
from worker.plm.connectors import KINDS, connector_for
from worker.plm.connectors.interface import Config, Connector

_SECRETS = ("key", "password", "token")


def read_config(path: Path) -> Config:
    """Paths in it start from its own folder. No error quotes a value, which might be a credential."""
    try:
        content = YamlFile(str(path), decode(open_file(path, limits.MAPPING_BYTES), None, [])).read()
    except PackError as error:
        raise InputError([Problem("", "", str(error))]) from None
    kinds = listing(list(KINDS), "or")
    if not isinstance(content, Located):
        raise InputError([Problem(str(path), "", f"must be a mapping with a kind: {kinds}")])
    if not isinstance(kind := content.get("kind"), str) or kind not in KINDS:
        raise InputError([Problem(content.place("kind"), "kind", f"must be {kinds}{did_you_mean(str(kind), KINDS)}")])
    model = connector_for(kind).Config
    try:
        return model.model_validate(content, context={"folder": path.absolute().parent})
    except ValidationError as error:
        faults = [(str(each["loc"][0]) if each["loc"] else "", each["type"], each["msg"]) for each in error.errors()]
    raise InputError(Problem(content.place(key), key, _cause(model, key, *fault)) for key, *fault in faults)


def _cause(model: type[Config], key: str, kind: str, message: str) -> str:
    if kind != "extra_forbidden":
        return "is required" if kind == "missing" else message.removeprefix("Value error, ")
    if key in _SECRETS and f"{key}_env" in model.model_fields:
        return f"a credential does not belong in this file. Name a variable with {key}_env, or a file with {key}_file"
    return f"unknown key{did_you_mean(key, model.model_fields)}"


def stored_config(text: str) -> Config:
    content = orjson.loads(text)
    return connector_for(content["kind"]).Config.model_validate(content)


def connect(config: Config) -> Connector:
    return connector_for(config.kind)(config)
