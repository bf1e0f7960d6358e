"""Converts and checks the study's config."""

import difflib
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from phaser.errors import UsageError
from phaser.study.planning.region import Region

PARENTS = ("mother", "father")
MEMBERS = (*PARENTS, "child")
BUNDLED_PANEL, BUNDLED_REFERENCE = "resources/demo/panel.vcf.gz", "resources/demo/reference.fa.gz"
Config = dict[str, Any]

_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}
_SPAN = re.compile(r"((?P<chromosome>[^:]+):)?(?P<start>\d+)[-\u2013](?P<end>\d+)")


def checked_config(raw: Mapping[str, Any], schema_path: Path) -> Config:
    """The config with every value in its proper type, without the keys that are set to null."""
    schema = yaml.safe_load(schema_path.read_text())
    config = _converted(raw, schema, "")
    error = jsonschema.exceptions.best_match(
        jsonschema.Draft202012Validator(schema).iter_errors(config)
    )
    if error is not None:
        place = ".".join(map(str, error.absolute_path))
        hint = error.schema.get("description", "") if isinstance(error.schema, dict) else ""
        raise _refusal(place, f"{error.message}. {hint}".strip())
    config["coverages"] = sorted(set(config["coverages"]))
    config["family_size"]["coverages"].sort()
    config["datasets"] = sorted(set(config["datasets"]), reverse=True)
    for coverages in config["technologies"]["coverages"].values():
        coverages.sort()
    region_of(config)
    technologies_region(config)
    _check_depth(config)
    _check_sources(config)
    _check_methods(config)
    # Not a default like the others, for under another panel it would be the wrong sequence.
    if config["sources"].get("panel") == [BUNDLED_PANEL] and "reference" not in raw["sources"]:
        config["sources"]["reference"] = [BUNDLED_REFERENCE]
    return config


def child_names(count: int) -> list[str]:
    """In a family with several."""
    return [f"child{number + 1}" for number in range(count)]


def region_of(config: Config) -> Region:
    whole = Region(config["chromosome"])
    if "region" not in config:
        return whole
    return _part_of(whole, config["region"], "region", "the whole chromosome")


def technologies_region(config: Config) -> Region:
    if "region" not in config["technologies"]:
        return region_of(config)
    whole, text = Region(config["chromosome"]), config["technologies"]["region"]
    return _part_of(whole, text, "technologies.region", "the study's region")


def _part_of(whole: Region, text: str, place: str, meaning_of_null: str) -> Region:
    span = _SPAN.fullmatch(re.sub(r"[,_\s]", "", text))
    if span is None or not 1 <= int(span["start"]) < int(span["end"]):
        raise _refusal(
            place,
            f"{text!r} is not a region; write START-END, such as 1000001-2000000, "
            f"or null for {meaning_of_null}",
        )
    if span["chromosome"] and not whole.is_on(span["chromosome"]):
        raise _refusal(
            place, f"it is on {span['chromosome']}, but chromosome is {whole.chromosome}"
        )
    return Region(whole.chromosome, int(span["start"]), int(span["end"]))


def _refusal(place: str, reason: str) -> UsageError:
    return UsageError(f"config{' key ' if place else ''}{place}: {reason}")


def _is_null(value: Any) -> bool:
    return value is None or value in ("", "null", "None", "~")


def _converted(value: Any, schema: Mapping[str, Any], place: str) -> Any:
    """`--config` hands over text, and YAML reads the chromosome 20 as a number."""
    kind = schema.get("type")
    if kind == "object" and isinstance(value, Mapping):
        return _converted_mapping(value, schema, place)
    if kind == "array" and not isinstance(value, Mapping):
        if isinstance(value, str) and schema["items"].get("type") != "string":
            value = re.split(r"\s*,\s*", value)
        items = value if isinstance(value, list | tuple) else [value]
        return [_converted(item, schema["items"], place) for item in items]
    if "enum" in schema and isinstance(value, str):
        return value.lower()
    if kind == "string" and type(value) in (int, float):
        return str(value)
    if kind == "boolean" and isinstance(value, str):
        return _BOOLEANS.get(value.lower(), value)
    if kind in ("integer", "number") and type(value) in (str, float):
        if not re.fullmatch(r"-?\d*\.?\d+(e[-+]?\d+)?", str(value)):
            return str(value)
        return int(float(value)) if float(value).is_integer() else float(value)
    return value


def _converted_mapping(value: Mapping[Any, Any], schema: Mapping[str, Any], place: str) -> Config:
    known = schema.get("properties", {})
    result = {key: rule["default"] for key, rule in known.items() if "default" in rule}
    for key, item in value.items():
        inner = f"{place}.{key}".lstrip(".")
        rule = known.get(key, schema.get("additionalProperties", {}))
        if rule is False:
            close = difflib.get_close_matches(str(key).lower(), known, n=1)
            mend = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
            raise _refusal(inner, f"there is no such key; {mend}")
        if not _is_null(item):
            result[str(key)] = _converted(item, rule, inner)
    return result


def _check_depth(config: Config) -> None:
    highest, depth = config["coverages"][-1], config["depth"]
    if "simulated" in config["datasets"] and highest > depth:
        raise _refusal(
            "coverages",
            f"{highest} is above depth, for only {depth}x is simulated; raise depth or drop it",
        )


def _check_sources(config: Config) -> None:
    sources = config["sources"]
    is_real = "real" in config["datasets"]
    for kind in ("calls", "reads", "phasing"):
        lacking = [member for member in MEMBERS if kind not in sources.get(member, {})]
        if lacking and is_real and kind != "phasing":
            raise _refusal(
                f"sources.{lacking[0]}.{kind}",
                "the real dataset needs it; see config/paper.yaml for an example",
            )
        if 0 < len(lacking) < len(MEMBERS):
            raise _refusal(
                f"sources.{lacking[0]}.{kind}", "give it for all three of the trio, or for none"
            )
    people = {member: sources[member] for member in MEMBERS if sources.get(member)}
    if people and "reference" not in sources:
        raise _refusal("sources.reference", "a study of real people needs it")
    if people and "calls" not in people.get("child", {}):
        _check_given_parents(people)
    for member, own in people.items():
        if "truth_regions" in own and "truth" not in own:
            raise _refusal(f"sources.{member}.truth", "truth_regions needs it")
    has_truth = any("truth" in own for own in people.values())
    if "panel" not in sources and not (has_truth and (is_real or "child" not in people)):
        raise _refusal(
            "sources.panel",
            "it may be null only where datasets has real and somebody has a truth, "
            "such as sources.child.truth, or where the parents have a truth and no calls",
        )


def _check_given_parents(people: Mapping[str, Config]) -> None:
    """People without calls are the parents of a simulation, and all it uses is their truth."""
    if "child" in people or any(own.keys() - {"truth", "sample"} for own in people.values()):
        raise _refusal("sources.child.calls", "a study of a real trio needs it")
    for parent in PARENTS:
        if "truth" not in people.get(parent, {}):
            raise _refusal(f"sources.{parent}.truth", "a simulation from given parents needs it")


def _check_methods(config: Config) -> None:
    sections = {f"methods.{name}": method for name, method in config["methods"].items()}
    for place, section in (sections | {"families": config["families"]}).items():
        try:
            shlex.split(section["options"])
        except ValueError as error:
            raise _refusal(f"{place}.options", str(error).lower()) from error
    if config["figure3_method"] not in config["methods"]:
        raise _refusal(
            "figure3_method",
            f"{config['figure3_method']} is none of the methods: {', '.join(config['methods'])}",
        )
