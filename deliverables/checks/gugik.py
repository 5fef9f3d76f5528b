"""The 109 rules of GUGiK's validator: which of PSIP's rules finds each fault, and how grave it is.

They are called tests here, to tell them from PSIP's own rules. The ids are those of
WalidatorPlikowGML 1.2.9, with its templates BDOT500 1.0.8, GESUT 1.0.6 and EGiB 1.0.8, and concern
the 2021 model only. docs/gugik-rules.md shows this table.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from deliverables.checks.result import ERROR, WARNING


class Test(NamedTuple):
    id: str
    #: PSIP's rule.
    rule: str
    #: With GUGiK's severities. A test that only warns then also warns without them.
    severity: str
    classes: tuple[str, ...]
    #: The kinds of those classes that it concerns; none for all.
    kinds: tuple[str, ...]

    def as_warning(self) -> "Test":
        """For a fault that the test describes, but that the validator would let through."""
        return self._replace(severity=WARNING)


Tests = tuple[Test, ...]

_ATTACHED, _EGIB_ATTACHED = "ObiektTrwaleZwiazanyZBudynkami", "ObiektTrwaleZwiazanyZBudynkiem"
_CASING, _OTHER = "UrzadzeniaTowarzyszczaceLiniowe", "InneUrzadzeniaTowarzyszace"
_WATER, _SEWER = "UrzadzeniaSiecWodociagowa", "UrzadzeniaSiecKanalizacyjna"
_POWER, _GAS = "UrzadzeniaSiecElektroenergetyczna", "UrzadzeniaSiecGazowa"
_HEAT, _TELECOM = "UrzadzeniaSiecCieplownicza", "UrzadzeniaSiecTelekomunikacyjna"
_SPECIAL = "UrzadzeniaTechniczneSieciSpecjalnej"
_DEVICES = f"""{_WATER} {_SEWER} {_POWER} {_HEAT} {_TELECOM} {_SPECIAL}
    UrzadzenieNiezidentyfikowane {_GAS}"""

_GEOMETRY, _REQUIRED, _SIZE = "geometry-type", "required-attribute", "dimensions"

#: The validator's own test cannot fire, or misfires, so no county has been held to it.
BROKEN = "broken"
#: Real files break the test.
NOISY = "noisy"
#: The tests that only warn, and why.
LENIENT = {
    **dict.fromkeys([f"bdot500_b1_k{n}" for n in (1, 3, 5, 20)], BROKEN),
    **dict.fromkeys([f"gesut_g1_k{n}" for n in (1, 2, 7, 8, 18)], BROKEN),
    "gesut_g2_k1": BROKEN,
    **dict.fromkeys(["gesut_g1_k4", "gesut_g1_k5"], NOISY),
}


def _arcs(first: int, classes: str) -> dict[int, tuple[str, str, str]]:
    """The one test for arcs is repeated for class after class."""
    return {n: ("arc-segment", name, "") for n, name in enumerate(classes.split(), first)}


#: By the start of the ids and of the classes' names. Each number has its rule, classes and kinds.
_TABLE = {
    ("bdot500_b1", "OT_"): {
        1: (_REQUIRED, "Komunikacja", "j c"),
        2: (_REQUIRED, "Komunikacja", "j"),
        3: (_GEOMETRY, _ATTACHED, "t w i s r j d"),
        4: (_GEOMETRY, "Budowle", "f"),
        5: (_GEOMETRY, "Budowle", "d"),
        6: (_GEOMETRY, "Budowle", "n"),
        7: (_GEOMETRY, "Budowle", "t p"),
        8: (_GEOMETRY, "Budowle", "r"),
        9: (_GEOMETRY, "Budowle", "k o c z s w b a m"),
        10: (_GEOMETRY, "Komunikacja", "k b y t l"),
        11: (_GEOMETRY, "Komunikacja", "z i"),
        12: (_GEOMETRY, "Komunikacja", "j c g u r s m z w e n a"),
        13: (_GEOMETRY, "Komunikacja", "m"),
        14: (_GEOMETRY, "ZagospodarowanieTerenu", "z k c t"),
        15: (_GEOMETRY, "SportIRekreacja", "w"),
        16: (_GEOMETRY, "SportIRekreacja", "b p z i"),
        17: (_GEOMETRY, "Wody", "p s j l z t o"),
        18: (_GEOMETRY, "Wody", "w g"),
        19: (_GEOMETRY, "Wody", "m"),
        20: (_GEOMETRY, _ATTACHED, "o"),
        21: (_GEOMETRY, "ZagospodarowanieTerenu", "l g"),
    },
    ("bdot500_b2", "OT_"): _arcs(
        1,
        f"""Komunikacja BudynekNiewykazanyWEGIB BlokBudynku {_ATTACHED} Ogrodzenia SportIRekreacja
        ZagospodarowanieTerenu Wody Skarpa""",
    ),
    ("gesut_g1", "GES_"): {
        1: (_SIZE, _CASING, ""),
        2: (_SIZE, _CASING, ""),
        3: (_GEOMETRY, _CASING, "l o"),
        4: (_REQUIRED, _OTHER, "k w"),
        5: (_GEOMETRY, _OTHER, "p"),
        6: (_GEOMETRY, _OTHER, "b"),
        7: (_SIZE, "PrzewodKanalizacyjny", ""),
        8: (_SIZE, "PrzewodKanalizacyjny", ""),
        9: (_GEOMETRY, _WATER, "w h d s g"),
        10: (_GEOMETRY, _WATER, "r"),
        11: (_REQUIRED, _WATER, "u"),
        12: (_GEOMETRY, _SEWER, "w e"),
        13: (_GEOMETRY, _SEWER, "l"),
        14: (_GEOMETRY, _SEWER, "d n"),
        # The validator also names a kind "o", which does not exist. It probably means "m".
        15: (_GEOMETRY, _SEWER, "s k"),
        16: (_REQUIRED, _SEWER, "u"),
        17: (_GEOMETRY, _POWER, "t l"),
        18: (_GEOMETRY, _POWER, "o m"),
        19: (_GEOMETRY, _POWER, "s a"),
        20: (_REQUIRED, _POWER, "u"),
        21: (_GEOMETRY, _GAS, "w"),
        22: (_GEOMETRY, _GAS, "n v"),
        23: (_GEOMETRY, _GAS, "s"),
        24: (_REQUIRED, _GAS, "u"),
        25: (_GEOMETRY, _HEAT, "w"),
        26: (_REQUIRED, _HEAT, "u"),
        27: (_GEOMETRY, _TELECOM, "k"),
        28: (_GEOMETRY, _TELECOM, "s w"),
        29: (_REQUIRED, _TELECOM, "u"),
        30: (_REQUIRED, _SPECIAL, "u"),
        31: (_GEOMETRY, _OTHER, "k w"),
    },
    ("gesut_g2", "GES_"): {
        1: (_REQUIRED, _DEVICES, ""),
        **_arcs(
            2,
            f"""PrzewodWodociagowy Przewod {_CASING} {_OTHER} PrzewodKanalizacyjny
            PrzewodElektroenergetyczny PrzewodGazowy PrzewodCieplowniczy PrzewodTelekomunikacyjny
            PrzewodSpecjalny PrzewodNiezidentyfikowany {_DEVICES}""",
        ),
    },
    # GUGiK has withdrawn number 11.
    ("egib_e1", "EGB_"): {
        1: ("id-pattern", "DzialkaEwidencyjna", ""),
        2: ("version-dates", "Zmiana", ""),
        3: (_GEOMETRY, _EGIB_ATTACHED, "o"),
        4: ("land-use", "KonturKlasyfikacyjny", "Ł Ps Ls Lz"),
        5: ("owner-status", "OsobaFizyczna", ""),
        6: (_GEOMETRY, _EGIB_ATTACHED, "t w i s r j d"),
        7: ("owner-status", "Instytucja", ""),
        8: ("owner-status", "Malzenstwo", ""),
        9: ("owner-status", "PodmiotGrupowy", ""),
        10: ("owner-status", "WspolnotaGruntowa", ""),
        # The kind of a land use is its OZU.
        12: ("land-use", "Klasouzytek", "R"),
        13: ("land-use", "Klasouzytek", "Ł"),
        14: ("land-use", "Klasouzytek", "Ps"),
        15: ("land-use", "Klasouzytek", "Ls"),
        16: ("land-use", "Klasouzytek", "Lz"),
        # An empty link breaks it too, and is reported as `empty-link`.
        17: ("dangling-link", "DzialkaEwidencyjna", ""),
        18: ("id-pattern", "Budynek", ""),
        19: ("id-pattern", "LokalSamodzielny", ""),
        20: (_REQUIRED, _EGIB_ATTACHED, "s"),
    },
    ("egib_e2", "EGB_"): {
        1: ("unit-borders", "JednostkaEwidencyjna", ""),
        **_arcs(
            2,
            f"""JednostkaEwidencyjna ObrebEwidencyjny DzialkaEwidencyjna KonturUzytkuGruntowego
            KonturKlasyfikacyjny Budynek BlokBudynku {_EGIB_ATTACHED}""",
        ),
    },
}


def _declared() -> Iterator[Test]:
    for (group, prefix), rows in _TABLE.items():
        for number, (rule, names, kinds) in rows.items():
            name = f"{group}_k{number}"
            classes = tuple(prefix + each for each in names.split())
            severity = WARNING if name in LENIENT else ERROR
            yield Test(name, rule, severity, classes, tuple(kinds.split()))


#: By id.
TESTS = {test.id: test for test in _declared()}


@lru_cache(maxsize=1024)
def tests_for(rule: str, type_name: str, kind: str = "", model: int = 2021) -> Tests:
    """The tests behind a rule that concern such an object."""
    return tuple(
        test
        for test in tests_of(rule)
        if model == 2021 and type_name in test.classes and (not test.kinds or kind in test.kinds)
    )


def tests_of(rule: str) -> Tests:
    """All the tests whose faults a rule reports."""
    rule = "dangling-link" if rule == "empty-link" else rule
    return tuple(test for test in TESTS.values() if test.rule == rule)


def rejects(tests: Tests) -> bool:
    """Whether breaking these makes the validator's verdict negative."""
    return any(test.severity == ERROR for test in tests)
