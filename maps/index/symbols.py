"""Which symbol an object takes, and its attributes in the terms of the 2021 model."""

from formats.datamodel import CLASSES
from maps.drawing.layers import NETWORKS, last_scale, layer_of
from maps.drawing.renderer import is_known
from maps.index import older_models as older
from maps.index.privacy import EGIB_CLASSES
from maps.index.schema import Sort

#: The attribute that holds the kind, for each 2021 class; "" if the class has no kinds.
_KINDS = dict.fromkeys(EGIB_CLASSES, "") | {
    name: CLASSES[name].kind_attribute
    for name in CLASSES
    if name in EGIB_CLASSES or CLASSES[name].base != "EGiB"
}
_DEVICES = {letter: name for name, letter in NETWORKS.items() if "Przewod" not in name}


def kind_attribute(model: int, type_name: str) -> str | None:
    """The attribute that holds a class's kind: "" if it has none, None if the class is unknown."""
    if model == 2015 and type_name in older.CLASSES_2015:
        return older.CLASSES_2015[type_name][0]
    return _KINDS.get(type_name)


def sort_of(
    base: str, model: int, type_name: str, kind: str, values: dict[str, str], dimension: int
) -> Sort:
    """Of `values`, only `rodzajSieci`, `zrodlo`, `rodzajKomun` and `czyWiata` matter."""
    symbol = type_name, kind
    if model == 2015:
        values = _renamed(values)
        symbol = _symbol_2015(type_name, kind, values)
    network, source = values.get("rodzajSieci", ""), values.get("zrodlo", "")
    layer = layer_of(symbol[0], values)
    if base == "EGiB" and layer == "topography":
        layer = "buildings"
    elif type_name == "EGB_ArkuszEwidencyjny":
        layer = "parcels"
    scale = last_shown(*symbol)
    return Sort(base, model, type_name, kind, *symbol, network, source, dimension, layer, scale)


def last_shown(type_name: str, kind: str) -> int:
    """As `last_scale`, but an unknown class or kind must not be overlooked at any scale."""
    return last_scale(type_name, kind) if is_known(type_name, kind) else 5000


def _symbol_2015(type_name: str, kind: str, values: dict[str, str]) -> tuple[str, str]:
    if type_name == "EGB_Budynek" and values.get("czyWiata") in ("true", "1"):
        return "OT_Budowle", "a"
    if type_name.startswith("BDZ_Ciag") and values.get("rodzajKomun") == "ruchRowerowy":
        return "OT_Komunikacja", "g"
    network = values.get("rodzajSieci", "")
    if (kind, network) in older.KINDS_IN_NETWORK:
        return _DEVICES[network], older.KINDS_IN_NETWORK[kind, network]
    _, kinds = older.CLASSES_2015.get(type_name, ("", {}))
    symbol = kinds.get(kind) or kinds.get("*") or (type_name, kind)
    if symbol[0] != older.DEVICE:
        return symbol
    return (_DEVICES[network], "u") if network in _DEVICES.keys() - {"x"} else (_DEVICES["x"], "")


def _renamed(values: dict[str, str]) -> dict[str, str]:
    renamed = {}
    for name, value in values.items():
        name, codes = older.ATTRIBUTES_2015.get(name, (name, {}))
        if codes:
            value = ",".join(dict.fromkeys(codes.get(code, code) for code in value.split(",")))
        renamed[name] = value
    return renamed


def values_2021(sort: Sort, written: dict[str, str]) -> dict[str, str]:
    """What the renderer reads."""
    values = written
    if sort.model == 2015:
        values = _renamed(written)
        if name := _KINDS.get(sort.symbol):
            values[name] = sort.symbol_kind
        if sort.type in older.SPECIAL_PIPES:
            values["typPrzewodu"] = older.SPECIAL_PIPES[sort.type]
        elif sort.type == "GES_PrzewodTelekomunikacyjny":
            values["typPrzewodu"] = "s" if values.get("rodzajPrzewodu") == "swiatlowod" else "i"
        elif sort.symbol == "OT_Rzedna":
            values["rzedna"] = values.get("rzednaGory") or values.get("rzednaDolu", "")
    if sort.network:
        values["rodzajSieci"] = sort.network
    return values
