"""Made-up ZIPs in the manner of the publishers', filled with the official schemas."""

from tests.gml import zipped

FOREIGN = b'<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:made-up"/>'
EGIB = "2021/EGIB/EGIB_1.8.xsd"
GML = "external/schemas.opengis.net/gml/3.2.1/"


def under(official, folder, top=""):
    return {top + p.removeprefix(folder): d for p, d in official.items() if p.startswith(folder)}


def validator_zip(official):
    """A top folder, other files, extensions in either case, and the plug-in's ZIP within."""
    plugin = {
        "Walidator/XSD/BDOT500/BDOT500_1.3tech.Xsd": official["2021/BDOT500/BDOT500_1.3tech.xsd"],
        "Walidator/XSD/GESUT/GESUT.xsd": official["2021/GESUT/GESUT_1.3tech.xsd"],
    }
    files = {
        "README.md": b"# Made up",
        "LICENSE": b"Made up",
        "lib/tools.7z": b"7z\xbc\xaf\x27\x1c" + bytes(40),
        "szablony/EGiB.xml": b"<szablon/>",
        "XSD/RCN/RCN_1.4.xsd": FOREIGN,
        "XSD/EGIB/EGIB_1.8.XSD": official[EGIB],
        "XSD/EGIB/EGIB_1.11.xsd": official["2021/EGIB/EGIB_1.11.xsd"],
        "wtyczka.ZIP": zipped(plugin),
    }
    return zipped({f"WalidatorPlikowGML-main/{name}": data for name, data in files.items()})


def old_gml(official):
    """gmlBase.xsd with the demand that 3.2.2 dropped, and nothing else that tells its age."""
    return official[GML + "gmlBase.xsd"].replace(b'ref="gml:id"', b'ref="gml:id" use="required"')
