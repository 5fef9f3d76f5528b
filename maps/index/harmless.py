"""Tests that tell from a text alone that it names no person."""

import re
from functools import lru_cache

_LETTERS = re.compile(r"[^\W\d_]{3,}")
#: The only words that a code or a label has: land uses and soil classes, the letters of a pipe,
#: and the map's abbreviations.
_MAP_WORD = re.compile(
    r"Wsr|Lzr|(?:R|Ł|L|Ps|Ls|Lz)?(?:I{1,3}|IV|VI?)[abz]?|BUD|[wkegctsxbni][a-z]?[A-Z]{1,3}"
    r"|niecz|proj|rmp|bas|per|cis|poż|wid|zab|jaz|molo|true|false"
)
#: As long as the number of a land and mortgage book, a REGON or a PESEL, and not a fraction.
_LONG_NUMBER = re.compile(r"(?<!\d)(?<!\d\.)\d{8}")
_NAME = re.compile(r"[a-ząćęłńóśźż]{3}|[A-ZĄĆĘŁŃÓŚŹŻ]{6}|[A-Z][a-z]{2}|\d{11}|/\d{8}/\d")
_DATE = re.compile(r"\d{4}[-.]\d\d[-.]\d\d[-T \d:.+Z]{0,25}")
_CODE = re.compile(r"[a-z]+(?:[A-Z][a-z]*)+")
#: A PESEL, the number of a land and mortgage book, or two words with capitals.
_PERSON = re.compile(r"(?<![\d.,])\d{11}(?!\d)|/\d{8}/\d|[A-ZĆŁŚŹŻ][^\W\d]+ +[A-ZĆŁŚŹŻ][^\W\d]")
#: The words that offices write around an operat's number, or for the lack of one.
_OPERAT_WORDS = re.compile(
    r"\b(?:operat[uy]?|numer[u]?|brak|bez|danych|inny|nieznany|nieustalony|mapa|zasadnicza|szkic"
    r"|modernizacja|scalenie|podział|pomiar|digitalizacja|wektoryzacja"
    r"|tom|rob|geod?|kerg|der|zudp?|p?zgik|[pg]?odgik)\b",
    re.IGNORECASE,
)
#: The words that describe a device or a structure, each without its ending.
_TECHNICAL_STEMS = """
    agregat altan beton blok budow ciepln ciepłownicz czerpn czynn deszczow drenaż drewnian drogow
    dystrybutor elektroenergetyczn elektryczn energetyczn garaż gaz gazomierz gazow główn hydrant
    inn kabel kabl kablow kamer kanalizacj kanalizacyjn kanał klap komor komór kompensator kontener
    kontroln kratk króciec kur licznik maszt metalow muf nadziemn napowietrzn nawiertk naziemn
    nieczynn oczyszczaln odpowietrznik odwadniacz odwodnien osadnik oświetleniow paliw podziemn
    pomiarow pomp przepompown przewod przewód przyłącz punkt redukcj redukcyjn reduktor reklam
    rewizj rewizyjn rozdzielcz rozdzieln rur sanitarn sączek separator sieć siec skrzynk słup
    spustow stacj stalow sterownicz studn studzienk sygnalizacj sygnalizator szaf szafk szamb
    ściekow świetln światłowod światłowodow tablic techniczn telefoniczn telekomunikacyjn
    transformator transformatorow trójnik uliczn urządzen wentylacyjn węchow węzeł wiat wlot właz
    wod wodn wodociągow wodomierz wodomierzow wpust wylot wywietrznik zasobnik zasuw zaślepk zawor
    zawór zbiornik zlew złącz znacznik znak do dn i na z
"""
_POLISH = str.maketrans("ąćęłńóśźż", "acelnoszz")
_TECHNICAL = re.compile(
    f"(?:{'|'.join(_TECHNICAL_STEMS.translate(_POLISH).split())})(?:i?[aeoy]|[iu]|ek|i?ej|i?ego|ych)?"
)


@lru_cache(maxsize=4096)
def is_harmless(text: str) -> bool:
    """Whether it is only numbers, codes and the map's abbreviations."""
    words = _LETTERS.findall(text)
    return all(map(_MAP_WORD.fullmatch, words)) and not _LONG_NUMBER.search(text)


@lru_cache(maxsize=4096)
def is_reference(text: str) -> bool:
    """Whether it looks like the number of a file or a point, such as `GKN.6640.12.2024`."""
    return any(map(str.isdigit, text)) and not _NAME.search(text)


@lru_cache(maxsize=4096)
def is_operat(text: str) -> bool:
    """Whether it holds only files' numbers, however wrongly written, and the words for them."""
    rest = _OPERAT_WORDS.sub("", text)
    return names_nobody(rest) and all(
        is_reference(part) for part in rest.split() if _LETTERS.search(part)
    )


@lru_cache(maxsize=4096)
def names_nobody(text: str) -> bool:
    """Whether a code or a number, right or wrong, is free of what plainly identifies a person."""
    return not _PERSON.search(text)


@lru_cache(maxsize=4096)
def is_technical(text: str) -> bool:
    """Whether a remark only names a device, with at most four digits: `trójnik DN 110`."""
    words = re.findall(r"[^\W\d_]+", text.lower().translate(_POLISH))
    digits = sum(map(str.isdigit, text))
    return bool(words) and digits <= 4 and all(map(_TECHNICAL.fullmatch, words))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def is_link(text: str) -> bool:
    return " " not in text and any(map(str.isdigit, text))


def is_code(text: str) -> bool:
    return is_harmless(text) or bool(_CODE.fullmatch(text))
