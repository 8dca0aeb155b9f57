"""From a workflow's config to the command's arguments."""

from collections.abc import Iterable, Mapping
from typing import Any

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
_FLAGS = ("both_strands", "reduce", "skip_masked", "per_record", "observed", "exact", "report")


def typed_config(config: Mapping[str, Any]) -> dict[str, Any]:
    """Without empty values, and with `observed=true` as a flag: --config leaves that as text."""
    settings = {key: value for key, value in config.items() if value not in (None, "")}
    for key in settings.keys() & _FLAGS:
        settings[key] = _TRUTHS.get(str(settings[key]).lower(), settings[key])
    return settings


def arguments(settings: Mapping[str, Any], keys: Iterable[str]) -> list[str]:
    words = []
    for key in keys:
        option, value = "--" + key.replace("_", "-"), settings.get(key, False)
        if isinstance(value, Mapping):
            value = [f"{name}={_joined(part, '|')}" for name, part in value.items()]
        if value is not False:
            # The closing comma keeps a name with spaces in one piece.
            ending = "," if key == "motifs" and isinstance(value, list) else ""
            words.append(option if value is True else f"{option}={_joined(value, ',')}{ending}")
    return words


def _joined(value: Any, separator: str) -> str:
    return separator.join(map(str, value)) if isinstance(value, list) else str(value)
