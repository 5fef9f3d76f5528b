"""The built-in model against the official schemas, which judge each whole file through libxml2.

MUTATIONS and MUTATION_SEED make the comparison longer, or a different one.
"""

import copy
import io
import os
import re
from collections import Counter, defaultdict
from functools import cache
from random import Random

import pytest
from lxml import etree

from core.catalogue import translator
from deliverables.checks.declarations import Declarations
from deliverables.checks.findings import Findings
from deliverables.checks.item import subject_of
from deliverables.checks.packs import Pack
from deliverables.checks.result import Report
from deliverables.checks.schema import SchemaCheck
from deliverables.checks.schema_values import explain_value
from formats.datamodel import builtin
from formats.datamodel.gml import GML as DECLARED_GML
from formats.gml import Feature, read_features
from formats.gml.feature import MODELS
from tests.deliverables.checks import mutations
from tests.deliverables.checks.mutations import GML, XSI
from tests.gml import NAMESPACES

MUTATIONS = int(os.environ.get("MUTATIONS", "2400"))
SEED = int(os.environ.get("MUTATION_SEED", "1"))
XS = "{http://www.w3.org/2001/XMLSchema}"
OFFICIAL = {"BDOT500": "2021/BDOT500/BDOT500_1.3tech.xsd", "GESUT": "2021/GESUT/GESUT_1.3tech.xsd"}
JARGON = re.compile(
    r"(?i:pattern|facet|atomic|enumeration|nillable|content type|m(in|ax)(in|ex)clusive|wzorz?e?c)"
    r"|xsd?:|dateTime|NCName|QName|anyURI|[iI]nteger|double|boolean|decimal\b(?! point)|(?<!aggregatio)[a-z]Type\b"
    r"|Abstract|\{http"
)
#: What `explain` says when it knows no better.
VAGUE = ("does not follow the data model", "documentation gives", "one of: …")


class Mirror(etree.Resolver):
    def __init__(self, xsd):
        self.xsd = xsd

    def resolve(self, url, public_id, context):
        if url.startswith("http"):
            path = self.xsd / "external" / url.partition("://")[2]
            return self.resolve_string(path.read_bytes(), context, base_url=url)
        return None


@cache
def official(xsd):
    """Both bases at once, compiled without PSIP's help."""
    imports = "".join(
        f'<import namespace="{builtin.BASES[base][1]}" schemaLocation="{xsd / path}"/>'
        for base, path in OFFICIAL.items()
    )
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Mirror(xsd))
    return etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="{XS[1:-1]}">{imports}</schema>', parser)
    )


pack_of = cache(Pack)


@cache
def real_objects(folder, pattern):
    """By their tag."""
    found = defaultdict(list)
    for file in sorted(folder.glob(pattern)):
        for member in etree.parse(file, etree.XMLParser(remove_comments=True)).getroot():
            for each in member:
                if len(found[each.tag]) < 200 and len(each):
                    found[each.tag].append(each)
    return {tag: objects for tag, objects in found.items() if objects}


def of_bases(objects, *bases):
    return {t: o for t, o in objects.items() if MODELS.get(etree.QName(t).namespace) in bases}


def file_of(element, location=None):
    root = etree.Element(GML + "FeatureCollection", nsmap=NAMESPACES)
    if location:
        root.set(XSI + "schemaLocation", location)
    etree.SubElement(root, GML + "featureMember").append(copy.deepcopy(element))
    return root


def checked(root, pack=None):
    """What the rules `xsd`, `xsd-label` and `foreign-object` find."""
    schema, findings, report = SchemaCheck(pack, "a.gml"), Findings({}), Report()
    for feature in read_features(io.BytesIO(etree.tostring(root)), "a.gml", schema.see_other):
        if not feature.model:
            return None
        schema.see(feature, subject_of(feature, "a.gml"))
    assert schema.finish(findings, report)
    findings.write(report)
    return report.findings


def mutants(objects, count, location=None):
    """Each class takes its turn, and a quarter of the objects are damaged twice."""
    random, classes = Random(SEED), list(objects.values())
    for turn in range(count):
        original = random.choice(classes[turn % len(classes)])
        root = file_of(original, location)
        space = etree.QName(original).namespace
        others = [random.choice(c) for c in classes if etree.QName(c[0]).namespace == space]
        if random.random() < 0.08:
            mutations.damage_frame(root, random)
            yield "frame", root
            continue
        for _ in range(random.choice([1, 1, 1, 2])):
            damage = random.choice(mutations.OF_OBJECTS)
            damage(root[0][0], random, others)
        yield damage.__name__, root


def assert_plain(findings):
    for found in findings or ():
        assert_in_words(found.message)


def assert_in_words(message):
    english = message.text()
    assert not JARGON.search(f"{english} {message.text(translator('pl'))}"), english
    assert not any(words in english for words in VAGUE), english


def test_mutated_real_objects_get_the_official_verdict_and_plain_messages(xsd, shared):
    everything = real_objects(shared / "formats/samples/gml2021", "*.gml")
    objects = of_bases(everything, ("BDOT500", 2021), ("GESUT", 2021))
    verdicts, tech = Counter(), "x BDOT500_1.3tech.xsd y GESUT_1.3tech.xsd"
    for kind, root in mutants(objects, MUTATIONS, tech):
        text = etree.tostring(root, encoding="unicode")
        valid, findings = official(xsd)(etree.fromstring(text)), checked(root)
        assert (findings == []) == valid, (kind, text, official(xsd).error_log, findings)
        verdicts[kind, valid] += 1
        if findings:
            with_pack = checked(root, pack_of(xsd))
            assert_plain([*findings, *with_pack])
            keys = [[(each.rule, each.key) for each in found] for found in (findings, with_pack)]
            # A pack's check takes an identifier or a label on its own for an object.
            is_part = root[0][:1] and root[0][0].tag.endswith(("IIP", "Etykieta"))
            assert is_part or keys[0] == keys[1], (kind, text, findings, with_pack)
    assert len(objects) == 19 and "PrezentacjaGraficzna" in {
        etree.QName(t).localname for t in objects
    }
    assert len({kind for kind, _ in verdicts}) == len(mutations.OF_OBJECTS) + 1
    assert 0.1 < sum(count for (_, valid), count in verdicts.items() if valid) / MUTATIONS < 0.5


@pytest.mark.parametrize(
    ("pattern", "model", "location"),
    [("gml2021/cgeo_EGiB.gml", 2021, "x EGIB_1.10.xsd"), ("gml2015/ewid_parcels/*", 2015, None)],
)
def test_messages_about_mutated_egib_are_plain(xsd, shared, pattern, model, location):
    objects = of_bases(real_objects(shared / "formats/samples", pattern), ("EGiB", model))
    found = [checked(root, pack_of(xsd)) for _, root in mutants(objects, MUTATIONS // 8, location)]
    assert sum(map(bool, found)) > len(found) / 2
    for findings in found:
        assert_plain(findings)


def values_under(declarations, element, seen):
    """Every element with a text that a base declares, each once."""
    for child in declarations.children(element):
        space = child.declaration.getroottree().getroot().get("targetNamespace")
        if space in MODELS and child.declaration not in seen:
            seen.add(child.declaration)
            part = etree.SubElement(element, f"{{{space}}}{child.name}")
            if declarations.children(part):
                yield from values_under(declarations, part, seen)
            elif not (form := declarations.form(part)).type.endswith("Type"):
                yield part, form


def test_every_value_of_every_official_schema_has_its_form_in_words(xsd):
    pack, types, said = pack_of(xsd), set(), set()
    for schema in pack.schemas:
        documents = pack.documents(schema)
        declarations, seen = Declarations(lambda d=documents: d), set()
        roots = [etree.fromstring(text) for text in documents.values()]
        for root in (each for each in roots if each.get("targetNamespace") in MODELS):
            for each in root.iterfind(XS + "element"):
                element = etree.Element(f"{{{root.get('targetNamespace')}}}{each.get('name')}")
                for part, form in values_under(declarations, element, seen):
                    if form.type != "string" or form.limits:  # Any text is a good string.
                        message = explain_value(part, form, "", Feature(element, [1]))
                        assert_in_words(message)
                        types.add(form.type)
                        said.add(message.text())
    assert types >= {"dateTime", "date", "boolean", "decimal", "list", "nonNegativeInteger"}
    for words in ("1 (własność), 2 (władanie samoistne)", "R (grunty orne)", "AB1C/00012345/6"):
        assert any(words in message for message in said)


def outline(declarations, element):
    """All that is declared under an element, down to where GML starts."""
    rows = []
    space = etree.QName(element).namespace
    for child in declarations.children(element):
        if child.declaration.getroottree().getroot().get("targetNamespace") != space:
            continue
        part = etree.SubElement(element, f"{{{space}}}{child.name}")
        form, kind = declarations.form(part), child.declaration.get("type", "")
        limits = {name: text for name, text in form.limits.items() if name != "enumeration"}
        if "pattern" in limits:  # The mutations compare what they let through.
            limits["pattern"] = True
        links = kind.endswith(("PropertyType", "linkType"))
        inside = kind.startswith("gml:") and kind if links else outline(declarations, part)
        value = (form.type, set(form.codes), limits) if not inside and not links else None
        rows.append((child.name, child.least, child.repeats, value, inside))
    return rows


@pytest.mark.parametrize("base", OFFICIAL)
def test_every_class_is_declared_as_in_the_official_schema(xsd, base):
    prefix, space = builtin.BASES[base]
    text = (xsd / OFFICIAL[base]).read_bytes()
    classes = {
        each.get("name")
        for each in etree.fromstring(text).iterfind(XS + "element")
        if each.get("substitutionGroup") != "gml:AbstractObject" and not each.get("abstract")
    }
    own = builtin.documents(base)
    assert classes == {
        e.get("name") for e in etree.fromstring(own[prefix]).iterfind(XS + "element")
    }
    ours, theirs = Declarations(lambda: own), Declarations(lambda: {"": text})
    for name in classes:
        expected = outline(theirs, etree.Element(f"{{{space}}}{name}"))
        assert len(expected) > 5
        assert outline(ours, etree.Element(f"{{{space}}}{name}")) == expected


def test_only_the_listed_geometries_are_left_out(xsd):
    heads = {}
    for file in xsd.glob("external/*/gml/3.2.1/*.xsd"):
        for each in etree.parse(file).iterfind(XS + "element[@substitutionGroup]"):
            heads[each.get("name")] = each.get("substitutionGroup").removeprefix("gml:")

    def is_geometry(name):
        families = ("AbstractGeometry", "AbstractCurveSegment", "AbstractSurfacePatch")
        return name in families or (name in heads and is_geometry(heads[name]))

    forms = {name for name in heads if is_geometry(name) and not name.startswith("Abstract")}
    assert forms - set(DECLARED_GML.objects) == {
        *("CubicSpline", "BSpline", "Bezier", "Clothoid", "OffsetCurve"),
        *("Geodesic", "GeodesicString", "Cone", "Cylinder", "Sphere", "Tin"),
        *("Solid", "CompositeSolid", "MultiSolid", "GeometricComplex", "Grid", "RectifiedGrid"),
    }


@pytest.mark.parametrize("geometry", mutations.GEOMETRIES, ids=lambda text: text[5:20])
def test_each_declared_geometry_is_valid_both_ways(xsd, geometry):
    label = etree.Element(f"{{{NAMESPACES['ot']}}}PrezentacjaGraficzna")
    etree.SubElement(label, f"{{{NAMESPACES['ot']}}}geometria").append(mutations.parsed(geometry))
    assert official(xsd)(file_of(label)) and checked(file_of(label)) == []


PERIOD = "".join(mutations.gml(name, "2024") for name in ("beginPosition", "endPosition"))


@pytest.mark.parametrize(
    ("inside", "by_official", "by_built_in"),
    [
        (f"<ot:geometria>{mutations.gml('Solid')}</ot:geometria>", True, False),
        (mutations.gml("boundedBy", mutations.gml("EnvelopeWithTimePeriod", mutations.POS * 2, PERIOD)), True, False),
        ('<ot:kodObiektu i:type="ot:OT_ZrodloType">O</ot:kodObiektu>', True, False),
        (f'<ot:geometria><gml:Point i:type="gml:PointType">{mutations.POS}</gml:Point></ot:geometria>', True, True),
        (mutations.gml("metaDataProperty", mutations.gml("GenericMetaData", mutations.gml("pos", "x"))), False, True),
    ],
    ids=["solid", "period", "type of a code list", "own type", "free content"],
)  # fmt: skip
def test_the_differences_are_as_the_manual_lists_them(xsd, inside, by_official, by_built_in):
    spaces = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    label = f'<ot:PrezentacjaGraficzna {spaces} xmlns:i="{XSI[1:-1]}">{inside}</ot:PrezentacjaGraficzna>'
    root = file_of(etree.fromstring(label))
    assert (official(xsd)(root), checked(root) == []) == (by_official, by_built_in)
