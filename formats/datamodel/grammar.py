"""A short notation for what XML elements may hold, and its translation into an XML Schema.

Content is written like a regular expression over elements: `a b` is a sequence, `a | b` a choice,
brackets group, and `?`, `*`, `+`, `{2,}` or `{3,3}` count. `name=type` is an element of that type;
a bare name is one of the vocabulary's objects. A last `~` lets an element be marked xsi:nil.
Attributes are `name=type`, with `!` after those that are required and `/value` after those that
can have only that value.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

_TOKEN = re.compile(r"[(|)?*+~]|\{\d+,\d*\}|[\w:=]+")
_ATTRIBUTE = re.compile(r"([\w:]+)(?:=([\w:]+))?(!?)(?:/(\w+))?")
_COUNTS = {"?": "{0,1}", "*": "{0,}", "+": "{1,}"}
#: As content: any text and any elements.
ANYTHING = "..."
#: As content: at most one object, of any vocabulary that is compiled together with this one.
ANY_OBJECT = "."


@dataclass(frozen=True)
class Value:
    """A text of a simple type, such as `integer`, within some limits."""

    base: str
    codes: Sequence[str] = ()
    #: By XML Schema's names for them, such as `pattern` or `maxInclusive`.
    limits: Mapping[str, str] = field(default_factory=dict)
    #: Whether it is any number of such values, with spaces between them.
    many: bool = False


@dataclass(frozen=True)
class Structure:
    """An element with attributes, and with either other elements or a text inside it."""

    content: str = ""
    attributes: str = ""
    #: The structure whose content and attributes come before these.
    extends: str = ""
    #: The type of its text, if it holds one.
    text: str = ""


@dataclass(frozen=True)
class Vocabulary:
    """All that one namespace declares."""

    prefix: str
    namespace: str
    types: Mapping[str, Value | Structure]
    #: The types that are also elements, of the same name.
    objects: Sequence[str] = ()
    #: Those that carry the prefix, as gml:id does.
    attributes: str = ""
    uses: Sequence["Vocabulary"] = ()


def schema_files(vocabulary: Vocabulary) -> dict[str, bytes]:
    """The XML Schemas of a vocabulary and of those that it uses, each under its prefix."""
    files = {vocabulary.prefix: _Writer(vocabulary).schema().encode()}
    for used in vocabulary.uses:
        files |= schema_files(used)
    return files


def _tag(tag: str, inside: str = "", /, **attributes: str) -> str:
    written = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items() if value)
    return f"<xs:{tag}{written}>{inside}</xs:{tag}>"


class _Writer:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._own = vocabulary

    def schema(self) -> str:
        own = self._own
        parts = [_tag("import", namespace=v.namespace, schemaLocation=v.prefix) for v in own.uses]
        parts += map(self._attribute, own.attributes.split())
        parts += (_tag("element", name=name, type=self._type(name)) for name in own.objects)
        parts += (self._declaration(f"{name}Type", each) for name, each in own.types.items())
        spaces = {f"xmlns:{each.prefix}": each.namespace for each in (own, *own.uses)}
        spaces["xmlns:xs"] = "http://www.w3.org/2001/XMLSchema"
        body = "".join(parts)
        return _tag(
            "schema", body, targetNamespace=own.namespace, elementFormDefault="qualified", **spaces
        )

    def _declaration(self, name: str, of: Value | Structure) -> str:
        if isinstance(of, Value):
            return _tag("simpleType", self._value(of), name=name)
        mixed = "true" if of.content == ANYTHING else ""
        return _tag("complexType", self._structure(of), name=name, mixed=mixed)

    def _type(self, name: str) -> str:
        if name in self._own.types:
            return f"{self._own.prefix}:{name}Type"
        return f"{name}Type" if ":" in name else f"xs:{name}"

    def _value(self, value: Value) -> str:
        if value.many:
            return _tag("list", itemType=self._type(value.base))
        limits = [*(("enumeration", code) for code in value.codes), *value.limits.items()]
        inside = "".join(_tag(limit, value=text) for limit, text in limits)
        return _tag("restriction", inside, base=self._type(value.base))

    def _structure(self, of: Structure) -> str:
        inside = self._content(of.content) + "".join(map(self._attribute, of.attributes.split()))
        if base := of.text or of.extends:
            extension = _tag("extension", inside, base=self._type(base))
            return _tag("simpleContent" if of.text else "complexContent", extension)
        return inside

    def _attribute(self, written: str) -> str:
        ((name, kind, required, fixed),) = _ATTRIBUTE.findall(written)
        named = {"name": name, "type": self._type(kind)} if kind else {"ref": name}
        return _tag("attribute", **named, use="required" if required else "", fixed=fixed)

    def _content(self, content: str) -> str:
        if content == ANYTHING:
            anything = _tag("any", processContents="lax", minOccurs="0", maxOccurs="unbounded")
            return _tag("sequence", anything)
        if content == ANY_OBJECT:
            return _tag("sequence", _tag("any", processContents="strict", minOccurs="0"))
        tokens = _TOKEN.findall(f"({content})")[::-1]
        return self._particle(tokens) if content else ""

    def _particle(self, tokens: list[str]) -> str:
        """Take one element or bracket, with its count, off the end of `tokens`."""
        word, inside, named = tokens.pop(), "", {}
        if word == "(":
            tag, inside = self._bracket(tokens)
        else:
            tag, (name, _, kind) = "element", word.partition("=")
            reference = {"ref": f"{self._own.prefix}:{name}"}
            named = {"name": name, "type": self._type(kind)} if kind else reference
        if tokens and tokens[-1][0] in "?*+{":
            count = tokens.pop()
            low, high = _COUNTS.get(count, count).strip("{}").split(",")
            named |= {"minOccurs": low, "maxOccurs": high or "unbounded"}
        if tokens and tokens[-1] == "~":
            tokens.pop()
            named["nillable"] = "true"
        return _tag(tag, inside, **named)

    def _bracket(self, tokens: list[str]) -> tuple[str, str]:
        options: list[list[str]] = [[]]
        while tokens[-1] != ")":
            if tokens[-1] == "|":
                tokens.pop()
                options.append([])
            options[-1].append(self._particle(tokens))
        tokens.pop()
        if len(options) == 1:
            return "sequence", "".join(options[0])
        return "choice", "".join(
            each[0] if len(each) == 1 else _tag("sequence", "".join(each)) for each in options
        )
