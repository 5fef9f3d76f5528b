"""The roles that the walk of routes tries, and the shape of a route's row."""

from dataclasses import dataclass, field

ROLES = (
    "contractor",
    "staff",
    "geodeta",
    "manager",
    "unconfirmed",
    "colleague",
    "rival",
    "admin",
    "outsider",
    "stranger",
)

NOBODY = frozenset()
ADMIN = frozenset({"admin"})
SET_UP = ADMIN | {"manager"}
FIRM = frozenset({"contractor", "colleague"})
AUTHOR = frozenset({"contractor"})
FIRMS = FIRM | {"rival"}
#: "unconfirmed" is a Geodeta Powiatowy whose role the manager has given and nobody has confirmed.
GEODETA = frozenset({"geodeta", "unconfirmed"})
STAFF = GEODETA | {"staff"}
CONFIRMED = STAFF - {"unconfirmed"}
COUNTY = STAFF | {"manager"}
MEMBERS = COUNTY | FIRMS
INSIDE = MEMBERS | ADMIN
SIGNED_IN = INSIDE | {"outsider"}
ANYONE = SIGNED_IN | {"stranger"}


@dataclass(frozen=True)
class Route:
    read: frozenset
    write: frozenset = NOBODY
    #: The key, in what `tests.filled.fill_world` returns, of the record that the address names.
    record: str = ""
    arguments: dict = field(default_factory=dict)
    #: The key of the record inside it that the address names too.
    part: str = ""
    query: str = ""
    #: Other values of `arguments` that give other files. Each is searched for hidden records.
    variants: tuple = ()
    #: For a form that answers with a file: what to post to get each one.
    downloads: tuple = ()


LAYERS = ({"kind": "gpkg"}, {"kind": "geojson"})
PERIOD = {"since": "2026-01-01", "until": "2099-01-01"}
