"""Lists of measured lengths and angles; levelled sections, their stations and benchmarks."""

from formats.messages import Message, msg
from formats.points.headings import VOCABULARY
from formats.points.model import HEIGHT_RANGE
from formats.records import Column, NotedRecords, Record, read_records

MAX_OBSERVATIONS = 50_000
MAX_SECTIONS = 3000
MAX_STATIONS = 100_000
MAX_BENCHMARKS = 50_000

_METRES = ("m", "m n.p.m.", "m npm")
_FROM = Column(
    "od",
    "(odcinek)?od(punktu|pkt|reperu|rp)?|from|start|poczatek|(punkt|pkt|reper)?poczatkowy"
    "|z(punktu|pkt|reperu)|(punkt|pkt)1",
)
_TO = Column(
    "do",
    "(odcinek)?do(punktu|pkt|reperu|rp)?|to|end|cel|koniec|(punkt|pkt|reper)?koncowy"
    "|na(punkt|pkt|reper)|(punkt|pkt)2",
)
_DISTANCE = (
    "d|(dl|dlugosc|odl|odleglosc)(odcinka|boku|pozioma|pomierzona|zredukowana)?|miara(czolowa)?"
    "|length|dist|distance"
)
_RISE = "(d?h|przewyzszenie)"

_LENGTH = (
    Column("od", f"{_FROM.headings}|stanowisko"),
    _TO,
    Column("długość", _DISTANCE, (0.01, 50_000.0), _METRES),
)
_ANGLE = (
    Column("lewy", "l|(punkt|pkt|cel)?lewy|wstecz|left"),
    Column("stanowisko", "c|s|st|stanowisko|(punkt)?centralny|wierzcholek|station"),
    Column("prawy", "p|r|(punkt|pkt|cel)?prawy|wprzod|right"),
    Column(
        "kąt",
        "kat(poziomy|pomierzony)?|angle",
        (0.0, 400.0),
        ("g", "grad", "grady", "grads", "gon"),
    ),
)
_SECTION = (
    _FROM,
    _TO,
    Column("długość", f"{_DISTANCE}|l|r|km", (0.001, 50.0), ("km",)),
    Column(
        "dh", f"{_RISE}1?|({_RISE}|kierunek)?(tam|gl|glown[ey]|forward)", (-2000.0, 2000.0), _METRES
    ),
    Column(
        "dh_powrót",
        f"{_RISE}2|({_RISE}|kierunek)?(z?powrot(em|n[ey])?|powr?|wstecz|back)",
        (-2000.0, 2000.0),
        _METRES,
        optional=True,
    ),
)
_STATION = (
    _FROM,
    _TO,
    Column("dh1", f"{_RISE}(1|i)", (-5.0, 5.0), _METRES),
    Column("dh2", f"{_RISE}(2|ii)", (-5.0, 5.0), _METRES),
)
_BENCHMARK = (
    Column("nr", VOCABULARY["number"] + "|reper|(nr|numer)?rp|benchmark"),
    Column("H", VOCABULARY["h"], HEIGHT_RANGE, _METRES),
)


def read_observations(data: bytes, name: str) -> NotedRecords:
    """`from to length` in metres, and `left station right angle` in grads."""
    return read_records(data, name, [_LENGTH, _ANGLE], MAX_OBSERVATIONS)


def read_sections(data: bytes, name: str) -> NotedRecords:
    """`from to length_km dh_forward [dh_back]`, the back run with its own, opposite sign."""
    return read_records(data, name, [_SECTION], MAX_SECTIONS, _same_sign)


def read_stations(data: bytes, name: str) -> NotedRecords:
    """`from to dh1 dh2`: the run that a station belongs to, and its two determinations in metres."""
    return read_records(data, name, [_STATION], MAX_STATIONS)


def read_benchmarks(data: bytes, name: str) -> NotedRecords:
    """`nr H`. A number may be repeated only with the same height."""
    seen: dict[str, Record] = {}

    def contradiction(record: Record) -> Message | None:
        first = seen.setdefault(record.points[0], record)
        return None if first.figures == record.figures else repeated(first.points[0], first.line)

    return read_records(data, name, [_BENCHMARK], MAX_BENCHMARKS, contradiction)


def repeated(number: str, line: int) -> Message:
    return msg(
        "point %(number)s is already on line %(line)s with other figures.", number=number, line=line
    )


def _same_sign(record: Record) -> Message | None:
    """Over nearly level ground both runs may truly have one sign, so 5 cm is let through."""
    _, forward, *back = record.figures
    if back and forward * back[0] > 0 and min(abs(forward), abs(back[0])) > 0.05:
        return msg(
            "both runs have the same sign. Give the back run as measured, with its own sign."
        )
    return None
