"""What the data model's tables are made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field

#: A geometry's dimension.
POINT, LINE, AREA = 0, 1, 2


@dataclass(frozen=True, slots=True)
class Attribute:
    name: str
    #: In Polish, with a capital.
    label: str
    #: "1", "0..1", "0..*", "1..*" or "3..*".
    multiplicity: str
    #: A simple type (`string`, `integer`, `double`, `boolean`, `date`, `dateTime`), a geometry
    #: (`Point`, `Curve`, `Surface`, `MultiCurve`, `MultiSurface`, any `Geometry`), a measured
    #: `Area`, a `code`, a `link`, or a `group` of nested values. Identifiers and labels also have
    #: `localId`, `namespace`, `angle` and `justification`.
    type: str
    #: For a code: the Polish name of each.
    codes: Mapping[str, str] = field(default_factory=dict)
    #: For a link: the class that it names, which may be an abstract one.
    target: str = ""
    unit: str = ""

    @property
    def required(self) -> bool:
        return not self.multiplicity.startswith("0")

    @property
    def repeats(self) -> bool:
        return self.multiplicity.endswith("*")


@dataclass(frozen=True, slots=True)
class FeatureClass:
    name: str
    #: "BDOT500", "GESUT" or "EGiB".
    base: str
    #: In Polish, with a capital.
    label: str
    #: In the order of a file, the inherited ones first.
    attributes: tuple[Attribute, ...]
    #: The attribute that says what an object of this class is; "" if the class has no kinds.
    kind_attribute: str
    #: The dimensions allowed, for the kinds whose nature leaves no doubt. Others may have any.
    geometries: Mapping[str, tuple[int, ...]]

    def attribute(self, name: str) -> Attribute | None:
        return next((each for each in self.attributes if each.name == name), None)

    @property
    def kinds(self) -> Mapping[str, str]:
        """The Polish name of each kind, by its code."""
        attribute = self.attribute(self.kind_attribute)
        return attribute.codes if attribute else {}


def pairs(table: str) -> dict[str, str]:
    """Read a table written as `key some words; key other words`."""
    rows = (row.split() for row in table.split(";"))
    return {row[0]: " ".join(row[1:]) for row in rows if row}
