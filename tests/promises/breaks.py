"""Compares two versions of an interface. Each function yields what would stop an older program."""

import contextlib

import griffe

#: A corrected value is no break, whether of a constant or of a list of a form's fields.
HARMLESS = {griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE}
#: How many values an argument may take in place of the number that it took.
WIDER_COUNTS = {None: ("?", "+", "*"), "?": ("*",), "+": ("*",)}


def python_breaks(old_folder, new_folder, packages):
    """Public modules, classes, functions, attributes and parameters, read without importing."""

    def load(folder):
        loader = griffe.GriffeLoader(search_paths=[folder], allow_inspection=False)
        return [loader.load(package, try_relative_path=False) for package in packages]

    for old, new in zip(load(old_folder), load(new_folder), strict=True):
        _follow_imports(new)
        for found in griffe.find_breaking_changes(old, new):
            if found.kind not in HARMLESS:
                parameters = (found.old_value, found.new_value)
                names = [each.name for each in parameters if isinstance(each, griffe.Parameter)]
                yield f"{found.obj.path}{f'({names[0]})' if names else ''}: {found.kind.value}"


def _follow_imports(module):
    """Puts each imported object in place of its import. Griffe would otherwise not look at the
    signature of something that has moved to another module."""
    for name, member in list(module.members.items()):
        if member.is_alias:
            with contextlib.suppress(griffe.AliasResolutionError):  # From another library.
                module.members[name] = member.final_target
        elif member.is_module:
            _follow_imports(member)


def route_breaks(old, new):
    return (f"{route}: removed" for route in old if route not in new)


def command_breaks(old, new):
    for command, arguments in old.items():
        if command not in new:
            yield f"{command}: removed"
            continue
        for name in arguments.keys() - new[command].keys():
            yield f"{command} {name}: removed"
        for name, now in new[command].items():
            before, where = arguments.get(name), f"{command} {name}"
            if now["required"] and not (before and before["required"]):
                yield f"{where}: now required"
            if not before:
                continue
            if now["values"] not in (before["values"], *WIDER_COUNTS.get(before["values"], ())):
                yield f"{where}: takes another number of values"
            yield from _lost_choices(where, before["choices"], now["choices"], is_input=True)


def _lost_choices(where, before, now, *, is_input):
    if before and now:
        yield from (f"{where}: value {value!r} removed" for value in before if value not in now)
    elif now and is_input:
        yield f"{where}: now limited to a list of values"


def openapi_breaks(old, new):
    schemas = _Schemas(old, new)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            where = f"{method.upper()} {path}"
            if not (now := new["paths"].get(path, {}).get(method)):
                yield f"{where}: removed"
                continue
            yield from schemas.breaks(where, _parameters(before), _parameters(now), is_input=True)
            sent, taken = before.get("requestBody", {}), now.get("requestBody", {})
            if taken.get("required") and not sent.get("required"):
                yield f"{where} body: now required"
            yield from schemas.content_breaks(f"{where} body", sent, taken, is_input=True)
            for status, answer in before["responses"].items():
                if status not in now["responses"]:
                    yield f"{where} {status}: removed"
                else:
                    yield from schemas.content_breaks(
                        f"{where} {status}", answer, now["responses"][status], is_input=False
                    )


def _parameters(operation):
    """An operation's parameters as the fields of one object."""
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", [])}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


class _Schemas:
    """Compares a JSON schema of the old OpenAPI document with its counterpart in the new one."""

    def __init__(self, old, new):
        self.old, self.new = old, new

    def content_breaks(self, where, before, now, *, is_input):
        for media, content in before.get("content", {}).items():
            if media not in now.get("content", {}):
                yield f"{where} {media}: removed"
            else:
                counterpart = now["content"][media]["schema"]
                yield from self.breaks(where, content["schema"], counterpart, is_input=is_input)

    def breaks(self, where, before, now, *, is_input, within=()):
        before, now = _resolved(before, self.old), _resolved(now, self.new)
        if before in within:  # A schema that holds itself.
            return
        inner = {"is_input": is_input, "within": (*within, before)}
        if any(key in each for key in ("oneOf", "anyOf") for each in (before, now)):
            for option in _options(before):
                tried = (
                    self.breaks(where, option, each, is_input=is_input, within=within)
                    for each in _options(now)
                )
                if all(map(any, tried)):
                    yield f"{where}: one of its forms was removed or changed"
            return
        # An input may come to take any type, and an answer of any type may come to name one.
        if before.get("type") != now.get("type") and "type" in (now if is_input else before):
            yield f"{where}: type changed from {before.get('type')} to {now.get('type')}"
            return
        if "format" in before and now.get("format", before["format"]) != before["format"]:
            yield f"{where}: format changed from {before['format']} to {now['format']}"
        if is_input and before.get("nullable") and not now.get("nullable"):
            yield f"{where}: no longer takes null"
        if not is_input and now.get("nullable") and not before.get("nullable"):
            yield f"{where}: may now be null"
        yield from _lost_choices(where, before.get("enum"), now.get("enum"), is_input=is_input)
        if is_input:
            for name in set(now.get("required", ())) - set(before.get("required", ())):
                yield f"{where} {name}: now required"
        for name, field in before.get("properties", {}).items():
            if name not in now.get("properties", {}):
                yield f"{where} {name}: removed"
            else:
                yield from self.breaks(f"{where} {name}", field, now["properties"][name], **inner)
        for key in ("items", "additionalProperties"):
            if isinstance(before.get(key), dict) and isinstance(now.get(key), dict):
                yield from self.breaks(f"{where}[]", before[key], now[key], **inner)


def _options(schema):
    return schema.get("oneOf") or schema.get("anyOf") or [schema]


def _resolved(schema, document):
    """The schema itself, where it is a reference or wraps one in `allOf`."""
    if "$ref" in schema:
        return _resolved(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    whole = {key: value for key, value in schema.items() if key != "allOf"}
    for part in schema.get("allOf", ()):
        whole = _resolved(part, document) | whole
    return whole
