"""Existing "2000" or "1992" coordinates tested against "1965" (Annex 5, § 6)."""

import numpy as np

from formats.messages import Refusal, listing, located, msg
from formats.points import PointList
from formats.report import Block, Heading, Paragraph
from transforms.annex5.checks import (
    AGREEMENT_MEAN,
    AGREEMENT_RMS,
    MIN_FIT_POINTS,
    Statistics,
    find_suspects,
)
from transforms.annex5.roles import Known
from transforms.annex5.task import LIMITS
from transforms.conversion import convert
from transforms.geodesy.arrays import plane
from transforms.geodesy.ellipsoids import GRS80
from transforms.geodesy.systems import System
from transforms.tools.outcome import Outcome
from transforms.tools.survey_points import limit_size, pick, reader_notes
from transforms.tools.survey_tables import Cell, fixed, long_table, mark, small_table

_CLASSES = {"III": "osnowa III klasy", "survey": "osnowa pomiarowa", "detail": "punkty sytuacyjne"}


def check_existing(
    old: PointList,
    new: PointList,
    *,
    source: System,
    target: System,
    height: float,
    point_class: str,
) -> Outcome:
    """`old` is in `source` and `new` in `target`. The numbers in both lists are compared."""
    if not source.corrected_zone or target.angular or target.ellipsoid != GRS80:
        raise Refusal(
            msg("This check goes from “1965” with its global correction to “2000” or “1992”.")
        )
    if point_class not in LIMITS:
        raise Refusal(msg("The class must be one of: %(classes)s.", classes=listing(LIMITS)))
    limit_size(old, new)
    limits, in_old, in_new = LIMITS[point_class], set(old.numbers), dict.fromkeys(new.numbers)
    common = [number for number in in_new if number in in_old]
    untested = [number for number in in_new if number not in in_old]
    if not common:
        raise Refusal(located(msg("none of its points is in %(file)s.", file=old.name), new.name))
    before, after = pick(old, common), pick(new, common)
    computed = convert(before, source, target, height)
    convert(after, target, target, height)  # Refuses points that cannot be in this system.
    existing = plane(after.x, after.y)
    deviations = existing - computed
    found = Statistics.of(deviations)

    # § 6 bounds the mean, but gives only the order of the RMS, so that is compared in centimetres.
    criteria = {
        "mean": ("Odchyłka średnia", "6", found.mean, AGREEMENT_MEAN, 3),
        "rms": ("Odchyłka średniokwadratowa", "6", found.rms, AGREEMENT_RMS, 2),
        "class_rms": ("Odchyłka średniokwadratowa dla klasy", "4.1", found.rms, limits.rms, 4),
        "class_largest": ("Odchyłka największa dla klasy", "4.1", found.largest, limits.largest, 4),
    }
    met: dict[str, bool] = {}
    summary: list[list[Cell]] = []
    for key, (label, clause, (x, y, _), limit, decimals) in criteria.items():
        met[key] = round(max(abs(x), abs(y)), decimals) <= limit
        values = fixed(x, decimals), fixed(y, decimals), fixed(limit, 2)
        summary.append([label, clause, *values, mark(met[key])])
    known = Known(common, np.arange(len(common)), existing, after.lines)
    suspects = find_suspects(known, deviations, limits, agree=met["mean"] and met["rms"])
    enough = len(common) >= MIN_FIT_POINTS
    passed = enough and all(met.values())

    blocks: list[Block] = [
        Paragraph(
            f"Współrzędne z układu {source.code} ({old.name}) przeliczono z korektą globalną do układu "
            f"{target.code} i odjęto od istniejących ({new.name}), według załącznika nr 5, pkt 6. "
            f"Klasa: {_CLASSES[point_class]}. Porównane punkty: {len(common)} z {len(in_new)}."
        ),
        small_table(
            ["Kryterium", "Pkt", "X [m]", "Y [m]", "Dopuszczalna [m]", "Spełnione"], summary
        ),
        *reader_notes(old, new),
    ]
    if untested:
        text = f"Nie sprawdzono punktów, których nie ma w pliku {old.name}: {listing(untested)}."
        blocks.append(Paragraph(text))
    if not enough:
        text = f"Program wymaga do oceny co najmniej {MIN_FIT_POINTS} wspólnych punktów."
        blocks.append(Paragraph(text, strong=True))
    median = max(abs(np.median(deviations.real)), abs(np.median(deviations.imag)))
    shifted = bool(enough and not met["mean"] and median > AGREEMENT_MEAN)
    if shifted:
        text = "Cały zbiór wygląda na przesunięty, jak po swobodnym wyrównaniu sieci GPS."
        blocks.append(Paragraph(text, strong=True))
    if suspects:
        blocks.append(Paragraph(f"Punkty podejrzane: {listing(suspects)}.", strong=True))
    if not all(met.values()):
        blocks.append(
            Paragraph(
                "Załącznik zaleca zweryfikować obliczenie tych współrzędnych albo użyć tylko "
                "współrzędnych w układzie „1965” i poprawnie je przetransformować."
            )
        )
    named = set(suspects)
    rows: list[list[Cell]] = [
        [n, *(fixed(v, 3) for v in (z.real, z.imag, d.real, d.imag, abs(d))), "TAK" * (n in named)]
        for n, z, d in zip(common, existing.tolist(), deviations.tolist(), strict=True)
    ]
    header = ["Nr", "X istniejące", "Y istniejące", "dX [m]", "dY [m]", "dL [m]", "Podejrzany"]
    files: dict[str, bytes] = {}
    blocks.append(Heading("Odchyłki"))
    blocks += long_table(files, "odchylki.csv", header, rows, np.abs(deviations).tolist())
    if passed:
        verdict = msg(
            "The existing coordinates agree with “1965”. Points compared: %(count)s of %(total)s.",
            count=len(common),
            total=len(in_new),
        )
    else:
        verdict = msg(
            "The existing coordinates are not confirmed. Points compared: %(count)s, "
            "suspect: %(suspects)s.",
            count=len(common),
            suspects=len(suspects),
        )
    figures = {
        "compared": len(common),
        "untested": len(untested),
        **{key: list(value) for key, value in vars(found).items()},
        "checks": {**met, "count": enough},
        "shifted": shifted,
        "suspects": suspects,
    }
    return Outcome(passed, verdict, blocks, figures, files)
