"""Made-up objects for the rules beyond GUGiK's validator, and a check with those rules alone."""

from deliverables.checks.beyond import RULE_NAMES
from deliverables.checks.result import Settings
from deliverables.checks.rules import RULES
from deliverables.checks.run import check_files
from tests.gml import EAST, NORTH, collection, feature, line, point, source, tags

#: Nearly every sketchy object lacks an operat's number.
TESTED = (RULE_NAMES | {"network-gap"}) - {"no-operat"}


def only(*rules):
    return dict.fromkeys(RULES.keys() - set(rules), "off")


def check(*features, rules=TESTED, **settings):
    settings = Settings(severities=only(*rules), **settings)
    return check_files([source(collection(*features))], settings)


def spot(finding):
    """In metres from (EAST, NORTH)."""
    north, east = finding.place
    return round(east - EAST, 2), round(north - NORTH, 2)


def polygon(*points):
    ring = line(*points, points[0]).replace("LineString", "LinearRing")
    return tags("gml", Polygon=tags("gml", exterior=ring))


def gas(key, *points, **more):
    return feature("ges:GES_PrzewodGazowy", key, geometria=line(*points), **more)


def fence(key, *points, **more):
    return feature("ot:OT_Ogrodzenia", key, geometria=line(*points), rodzajOgrodzenia="o", **more)


def valve(x, y, network="Wodociagowa", key="v", body=""):
    tag = f"ges:GES_UrzadzeniaSiec{network}"
    return feature(tag, key, body, geometria=point(x, y), rodzajUrzadzenia="w")


def height(value, x=0, y=0, key="h"):
    return feature("ot:OT_Rzedna", key, geometria=point(x, y), rzedna=value)
