"""The layers that a reader switches on and off, and the scales at which objects are shown."""

from collections.abc import Mapping
from typing import NamedTuple

from formats.messages import Message, msg


class Layer(NamedTuple):
    key: str
    #: "EGiB", "BDOT500" or "GESUT"; "" for objects of no known base.
    base: str
    label: Message
    colour: str = "#000000"


LAYERS = {
    layer.key: layer
    for layer in (
        Layer("parcels", "EGiB", msg("Parcels and boundaries")),
        Layer("buildings", "EGiB", msg("Buildings and addresses")),
        Layer("uses", "EGiB", msg("Land uses"), "#008000"),
        Layer("classes", "EGiB", msg("Soil classes"), "#24bc24"),
        Layer("topography", "BDOT500", msg("Topographic objects")),
        Layer("relief", "BDOT500", msg("Heights and slopes")),
        Layer("w", "GESUT", msg("Water supply"), "#0000ff"),
        Layer("k", "GESUT", msg("Sewers"), "#803300"),
        Layer("e", "GESUT", msg("Power"), "#ff0000"),
        Layer("g", "GESUT", msg("Gas"), "#bfbf00"),
        Layer("c", "GESUT", msg("Heating"), "#d200d2"),
        Layer("t", "GESUT", msg("Telecommunications"), "#ff9100"),
        Layer("x", "GESUT", msg("Other networks and shared devices")),
        Layer("unknown", "", msg("Objects of an unknown class"), "#00c8c8"),
    )
}

#: The letter of the network that each of these classes belongs to.
NETWORKS = {
    f"GES_{name}": letter
    for letter, names in {
        "w": "PrzewodWodociagowy UrzadzeniaSiecWodociagowa",
        "k": "PrzewodKanalizacyjny UrzadzeniaSiecKanalizacyjna",
        "e": "PrzewodElektroenergetyczny UrzadzeniaSiecElektroenergetyczna",
        "g": "PrzewodGazowy UrzadzeniaSiecGazowa",
        "c": "PrzewodCieplowniczy UrzadzeniaSiecCieplownicza",
        "t": "PrzewodTelekomunikacyjny UrzadzeniaSiecTelekomunikacyjna",
        "s": "PrzewodSpecjalny UrzadzeniaTechniczneSieciSpecjalnej",
        "x": "PrzewodNiezidentyfikowany UrzadzenieNiezidentyfikowane",
    }.items()
    for name in names.split()
}

_CLASSES = {
    name: key
    for key, names in {
        "parcels": "EGB_JednostkaEwidencyjna EGB_ObrebEwidencyjny EGB_DzialkaEwidencyjna "
        "EGB_PunktGraniczny",
        "buildings": "EGB_Budynek EGB_BlokBudynku EGB_ObiektTrwaleZwiazanyZBudynkiem "
        "EGB_AdresNieruchomosci",
        "uses": "EGB_KonturUzytkuGruntowego",
        "classes": "EGB_KonturKlasyfikacyjny",
        "relief": "OT_Rzedna OT_Skarpa",
    }.items()
    for name in names.split()
}

#: Classes, with their kinds or "" for all, that 1:5000 keeps, and those that 1:2000 adds.
_AT_5000 = {
    **dict.fromkeys(("EGB_JednostkaEwidencyjna", "EGB_ObrebEwidencyjny"), ""),
    **dict.fromkeys(("EGB_DzialkaEwidencyjna", "EGB_Budynek", "OT_BudynekNiewykazanyWEGIB"), ""),
    **dict.fromkeys(("EGB_KonturUzytkuGruntowego", "EGB_KonturKlasyfikacyjny"), ""),
    "OT_Komunikacja": "m w e t",
    "OT_Budowle": "k o c z s w p",
    "OT_SportIRekreacja": "b",
    "OT_Wody": "p s w g z",
    "GES_UrzadzeniaSiecWodociagowa": "r",
    "GES_UrzadzeniaSiecElektroenergetyczna": "t m a",
    "GES_UrzadzeniaSiecGazowa": "n",
    "GES_UrzadzeniaSiecTelekomunikacyjna": "w",
}
_AT_2000 = {
    **{name: "" for name, letter in NETWORKS.items() if "Przewod" in name and letter not in "sx"},
    "OT_Komunikacja": "j",
    "OT_ZagospodarowanieTerenu": "z c",
    "GES_UrzadzeniaSiecWodociagowa": "h",
    "GES_UrzadzeniaSiecKanalizacyjna": "m n",
}


def layer_of(type_name: str, values: Mapping[str, str]) -> str:
    """The key of an object's layer. A device that serves one network alone goes with it."""
    if type_name in _CLASSES:
        return _CLASSES[type_name]
    if type_name.startswith("GES_"):
        letter = NETWORKS.get(type_name) or values.get("rodzajSieci", "")
        return letter if len(letter) == 1 and letter in LAYERS else "x"
    return "topography" if type_name.startswith(("OT_", "BDZ_")) else "unknown"


def last_scale(type_name: str, kind: str) -> int:
    """The smallest of the base map's scales that shows the object: 1000, 2000 or 5000."""
    for scale, table in ((5000, _AT_5000), (2000, _AT_2000)):
        if type_name in table and (not table[type_name] or kind in table[type_name].split()):
            return scale
    return 1000


def content_scale(scale: float) -> int:
    """Which of those three scales says what a map at this one shows."""
    return 1000 if scale < 1500 else 2000 if scale < 4500 else 5000
