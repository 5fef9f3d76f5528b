"""A folder of XSD files, compiled without the network and without leaving the folder."""

import posixpath
import re
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from formats.gml.elements import Element
from formats.gml.feature import MODELS
from formats.messages import Message, Refusal, excerpt, listing, msg

#: An lxml XMLSchema.
Validator = Any

MAX_SCHEMA_BYTES = 5_000_000
_XS = "{http://www.w3.org/2001/XMLSchema}"
_ENTRIES_2015 = {"egb_ogolnyobiekt.xsd", "bdot500.xsd", "gesut.xsd"}
_VERSION = re.compile(r"(?i)(egib|bdot500|gesut)[-_ ]?v?(\d{1,3}\.\d{1,3}(?:tech)?)")
_SAFE = {"resolve_entities": False, "no_network": True, "load_dtd": False}


class Schema(NamedTuple):
    base: str
    model: int
    version: str
    #: Within the pack.
    path: str

    @property
    def name(self) -> str:
        return f"{self.base} {self.version}"


def version_in(text: str, base: str) -> str:
    """The version in a file name such as EGIB_1.8.XSD."""
    found = (number for name, number in _VERSION.findall(text) if name.lower() == base.lower())
    return next(found, "").lower()


def inspect_pack(folder: Path) -> list[str]:
    """The names of the schemas that compile."""
    pack = Pack(folder)
    names = []
    refusals: list[Message] = []
    for schema in pack.schemas:
        try:
            pack.compile(schema)
            names.append(schema.name)
        except Refusal as refusal:
            refusals += refusal.messages
    if not names:
        raise Refusal(*refusals)
    return names


class Pack:
    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._namespaces: dict[str, str] = {}
        self._compiled: dict[Schema, Validator] = {}
        found: dict[str, Schema] = {}
        for file in sorted(self._folder.rglob("*.[xX][sS][dD]")):
            if (head := self._head(file)) is None:
                continue
            path = file.relative_to(self._folder).as_posix()
            self._namespaces[path] = namespace = head.get("targetNamespace", "")
            base, model = MODELS.get(namespace, ("", 0))
            if base and (model == 2021 or file.name.lower() in _ENTRIES_2015):
                version = version_in(file.name, base) or excerpt(head.get("version", "2021"))
                schema = Schema(base, model, version if model == 2021 else "2015", path)
                found.setdefault(schema.name, schema)
        if not found:
            raise Refusal(msg("The schema pack holds no XSD file of EGiB, BDOT500 or GESUT."))
        #: By base, the newest first.
        self.schemas = sorted(found.values(), key=_order)

    def _head(self, file: Path) -> Element | None:
        inside = file.resolve().is_relative_to(self._folder) and file.is_file()
        if not inside or file.stat().st_size > MAX_SCHEMA_BYTES:
            return None
        with file.open("rb") as stream:
            # Only the first tag is wanted, so the parser is given small pieces.
            pieces = SimpleNamespace(read=lambda _: stream.read(512))
            try:
                _, root = next(etree.iterparse(pieces, events=("start",), **_SAFE))
            except (etree.XMLSyntaxError, StopIteration):
                return None
        return root if root.tag == _XS + "schema" else None

    def compile(self, schema: Schema) -> Validator:
        if schema not in self._compiled:
            try:
                documents = self.documents(schema)
                parser = etree.XMLParser(**_SAFE)
                parser.resolvers.add(_Resolver(documents))
                url = self._url(schema.path)
                root = etree.fromstring(documents[url], parser, base_url=url)
                self._compiled[schema] = etree.XMLSchema(root)
            except (etree.XMLSyntaxError, etree.XMLSchemaParseError) as error:
                raise Refusal(
                    msg(
                        "The schema %(file)s, or one that it imports, is damaged: %(detail)s",
                        file=schema.path,
                        detail=excerpt(str(error), 300),
                    )
                ) from None
        return self._compiled[schema]

    def has_imports(self, schema: Schema) -> bool:
        """Whether every file that the schema imports is in the pack, and can be read."""
        try:
            self.documents(schema)
        except (Refusal, etree.XMLSyntaxError):
            return False
        return True

    def _url(self, path: str) -> str:
        return f"pack:/{list(self._namespaces).index(path)}"

    def documents(self, schema: Schema) -> dict[str, bytes]:
        """Every file needed, with its imports pointed at the others and any DOCTYPE dropped."""
        documents: dict[str, bytes] = {}
        waiting, missing = [schema.path], set()
        while waiting:
            path = waiting.pop()
            if (url := self._url(path)) in documents:
                continue
            root = etree.fromstring((self._folder / path).read_bytes(), etree.XMLParser(**_SAFE))
            for link in root.iterchildren(_XS + "import", _XS + "include", _XS + "redefine"):
                if location := link.get("schemaLocation"):
                    namespace = link.get("namespace", self._namespaces[path])
                    if target := self._find(location, namespace, path):
                        link.set("schemaLocation", self._url(target))
                        waiting.append(target)
                    else:
                        missing.add(excerpt(location, 200))
            documents[url] = etree.tostring(root)
        if missing:
            raise Refusal(
                msg(
                    "The schema %(file)s needs files that the pack lacks: %(names)s.",
                    file=schema.path,
                    names=listing(sorted(missing)),
                )
            )
        return documents

    def _find(self, location: str, namespace: str, origin: str) -> str | None:
        """By namespace too: GML and ISO 19139 each have a basicTypes.xsd."""
        location = location.replace("\\", "/").lower()
        beside = posixpath.normpath(posixpath.join(posixpath.dirname(origin.lower()), location))
        name = posixpath.basename(location)
        paths = {p.lower(): p for p, own in self._namespaces.items() if own in (namespace, "")}
        if beside in paths:
            return paths[beside]
        # A flat pack must rename one of two namesakes, as in gco_basicTypes.xsd.
        for tail in ("/" + location.partition("://")[2], "/" + name, "_" + name, "-" + name):
            for lower, path in paths.items():
                if f"/{lower}".endswith(tail):
                    return path
        return None


class _Resolver(etree.Resolver):
    def __init__(self, documents: dict[str, bytes]) -> None:
        self._documents = documents

    def resolve(self, url: str, public_id: str, context: Any) -> Any:
        # Always an answer: None would hand the address to libxml2's own loader.
        return self.resolve_string(self._documents.get(url, b"<missing/>"), context, base_url=url)


def _order(schema: Schema) -> tuple[str, int, list[int], str]:
    numbers = [-int(number) for number in re.findall(r"\d+", schema.version)]
    return schema.base, -schema.model, numbers, schema.version
