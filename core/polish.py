"""Polish sort order and search, the same on PostgreSQL and SQLite."""

import re
from functools import lru_cache
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import CharField, Func, Q, QuerySet, TextField, Transform
from django.db.models.functions import Collate

_COLLATION = "pl-x-icu"  # PostgreSQL's own; SQLite is taught one of that name.
_ALPHABET = "aąbcćdeęfghijklłmnńoópqrsśtuvwxyzźż"
_RANKS = str.maketrans({letter: 0x100 + rank for rank, letter in enumerate(_ALPHABET)})
_ACCENTED, _PLAIN = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ", "acelnoszzacelnoszz"
_FOLDING = str.maketrans(_ACCENTED, _PLAIN)
_MAX_WORDS = 8


@lru_cache(maxsize=50_000)
def sort_key(text: str) -> tuple[str, str]:
    return text.lower().translate(_RANKS), text.swapcase()


def searchable(*texts: str) -> str:
    """For a column that `search` can read without folding each row again."""
    return _fold(" ".join(texts)) or ""


def natural_key(text: str) -> str:
    """A key by which P.1804.2015.9 sorts before P.1804.2015.10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(10), _fold(text) or "")[:400]


def _compare(a: str, b: str) -> int:
    return (sort_key(a) > sort_key(b)) - (sort_key(a) < sort_key(b))


def _fold(text: str | None) -> str | None:
    return None if text is None else text.translate(_FOLDING).lower()


def teach_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_collation(_COLLATION, _compare)
        connection.connection.create_function("polish_fold", 1, _fold, deterministic=True)


def alphabetical(field: str) -> Func:
    return Collate(field, _COLLATION)


@CharField.register_lookup
@TextField.register_lookup
class Folded(Transform):
    """`name__folded`: in lower case and without Polish diacritics."""

    lookup_name = "folded"
    template = f"lower(translate(%(expressions)s, '{_ACCENTED}', '{_PLAIN}'))"

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template="polish_fold(%(expressions)s)", **extra)


def search(queryset: QuerySet[Any], fields: list[str], text: str) -> QuerySet[Any]:
    """Rows in which every word stands in one of the fields, whatever its case and diacritics."""
    for word in text.split()[:_MAX_WORDS]:
        matches = [(_lookup(field), _fold(word)) for field in fields]
        queryset = queryset.filter(Q(*matches, _connector=Q.OR))
    return queryset


def _lookup(field: str) -> str:
    return f"{field}__contains" if field.endswith("search_text") else f"{field}__folded__contains"
