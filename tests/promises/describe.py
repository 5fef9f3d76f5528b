"""Prints, as JSON, the commands, routes and OpenAPI schema of the PSIP that is on PYTHONPATH.

It is run on the released source too, so it may use only what that has.
"""

import argparse
import contextlib
import json
import re
from unittest.mock import patch

import django


def commands_of(parser, name="psip"):
    """Each command's arguments: an option under each of its flags, a positional under its place."""
    found, place = {name: {}}, 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                found |= commands_of(inner, f"{name} {word}")
            continue
        place += not action.option_strings
        for key in action.option_strings or [f"argument {place}"]:
            found[name][key] = {
                "required": action.required,
                "values": action.nargs,
                "choices": action.choices and [str(choice) for choice in action.choices],
            }
    return found


def command_line():
    from config.cli import main

    stop = patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    )
    with stop as parse, contextlib.suppress(SystemExit):
        main([])
    return commands_of(parse.call_args.args[0])


def routes_of(patterns, address="/", namespace=""):
    """Each route as its name and its address. The parameters' converters are left out."""
    for pattern in patterns:
        whole = address + re.sub(r"(?<!\?P)<\w+:", "<", str(pattern.pattern))
        if hasattr(pattern, "url_patterns"):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from routes_of(pattern.url_patterns, whole, inner)
        else:
            yield f"{namespace}{pattern.name} at {whole}"


def describe():
    from django.urls import get_resolver
    from django.utils import translation
    from drf_spectacular.generators import SchemaGenerator

    import config

    with translation.override("en"):
        schema = SchemaGenerator().get_schema(public=True)
    return {
        "source": config.__file__,
        "commands": command_line(),
        "routes": list(routes_of(get_resolver().url_patterns)),
        "openapi": schema,
    }


if __name__ == "__main__":
    django.setup()
    print(json.dumps(describe(), default=str))
