"""The protocol of a local system's fit, after the example in Annex 5, § 5.3."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from core.catalogue import translator
from formats.messages import Message
from formats.report import Block, Heading, Paragraph, Table
from transforms.annex5.checks import Statistics, hull_of, outside_hull
from transforms.annex5.phases import describe_system
from transforms.annex5.report import MAX_TABLE_ROWS, figure
from transforms.annex5.roles import Known
from transforms.annex5.task import Task
from transforms.geodesy.arrays import Complexes, plane
from transforms.geodesy.hausbrandt import hausbrandt
from transforms.geodesy.polynomial import PolynomialFit


@dataclass(frozen=True)
class LocalFit:
    name: str
    #: The local list as `points`, the catalogue as `fit`, and the zone of "1965" as `target`.
    task: Task
    used: Known
    suspects: Known
    excluded: Known
    robust: bool
    fits: list[PolynomialFit]
    recommended: int
    forward: PolynomialFit
    backward: PolynomialFit
    faults: list[Message]
    notes: list[Message]
    #: Those of the `excluded` that the bank flags.
    military: Collection[str] = ()

    @property
    def points(self) -> Complexes:
        return plane(self.task.points.x, self.task.points.y)


def report_blocks(fit: LocalFit) -> list[Block]:
    sections = (
        ("Charakterystyka zbiorów danych", _data(fit)),
        ("Punkty podejrzane i wykluczone", _set_aside(fit)),
        ("Wybór stopnia wielomianu", _degrees(fit)),
        ("Parametry transformacji", _parameters(fit)),
        ("Odchyłki, błąd średni jednostkowy i błąd transformacji", _residuals(fit)),
        ("Współrzędne po transformacji i poprawki Hausbrandta", _coordinates(fit, MAX_TABLE_ROWS)),
    )
    blocks: list[Block] = []
    for number, (heading, content) in enumerate(sections, 1):
        blocks += [Heading(f"{number}. {heading}"), *content]
    return blocks


def listing_blocks(fit: LocalFit) -> Iterator[Block]:
    """Every point, where the report stops at a few hundred."""
    for fault in fit.faults:
        yield Paragraph(f"UWAGA: WYNIK NEGATYWNY. {fault.text(translator('pl'))}")
    yield from _coordinates(fit, len(fit.task.points))


def _pair(z: complex, decimals: int = 4) -> list[str]:
    return [figure(z.real, decimals), figure(z.imag, decimals)]


def _table(header: list[str], rows: list[list[str]]) -> Table:
    return Table(header, rows, tuple(range(1, len(header))))


def _data(fit: LocalFit) -> Iterator[Block]:
    task, source = fit.task, fit.forward.source
    corners = plane(*shapely.get_coordinates(hull_of(source)).T)
    span = max(np.abs(corners - corner).max() for corner in corners)
    rows = [
        ["Układ pierwotny", f"układ lokalny {fit.name}"],
        ["Układ wtórny", describe_system(task.target)],
        ["Liczba punktów zbioru pierwotnego", str(len(task.points))],
        ["Liczba punktów zbioru wtórnego", str(len(task.fit))],
        ["Liczba punktów łącznych użytych w obliczeniu", str(len(fit.used))],
        ["Rozciągłość: Xmax − Xmin [m]", figure(np.ptp(source.real), 2)],
        ["Rozciągłość: Ymax − Ymin [m]", figure(np.ptp(source.imag), 2)],
        ["Największa odległość między punktami, Rmax [m]", figure(span, 2)],
        ["Średnia odległość od środka, Rśr [m]", figure(np.abs(source - source.mean()).mean(), 2)],
    ]
    yield Table([], rows)
    if task.catalogue and task.catalogue.code != task.target.code:
        yield Paragraph(
            f"Współrzędne katalogowe, podane w układzie {task.catalogue.code}, przeliczono do układu "
            f"{task.target.code} wzorami I etapu. Dla punktów bez wysokości przyjęto "
            f"{figure(task.height, 1)} m."
        )
    polish = translator("pl")
    for fault in fit.faults:
        yield Paragraph(fault.text(polish), strong=True)
    for note in fit.notes:
        yield Paragraph(f"Uwaga. {note.text(polish)}")


def _set_aside(fit: LocalFit) -> Iterator[Block]:
    if not fit.robust:
        yield Paragraph("Nie wyszukiwano punktów błędnie zidentyfikowanych.")
    elif not len(fit.suspects):
        yield Paragraph("Estymacja odporna nie wskazała punktów błędnie zidentyfikowanych.")
    else:
        fate = "Parametry wyznaczono bez nich"
        if fit.suspects.numbers[0] in fit.used.numbers:
            fate = "Bez nich zostałoby za mało punktów, więc parametry wyznaczono ze wszystkich"
        yield Paragraph(
            "Estymacja odporna wskazała następujące punkty jako błędnie zidentyfikowane, od "
            f"najgorszego. {fate}; wynik jest tymczasowy do decyzji o ich wykluczeniu.",
            strong=True,
        )
        yield _misses(fit, fit.suspects)
    flagged = np.array([number in fit.military for number in fit.excluded.numbers], bool)
    for title, known in (
        ("Punkty wykluczone przez użytkownika:", fit.excluded.only(~flagged)),
        (
            "Wykluczone punkty sieci wojskowej według banku osnowy (p. 2.1):",
            fit.excluded.only(flagged),
        ),
    ):
        if len(known):
            yield Paragraph(title)
            yield _misses(fit, known)


def _misses(fit: LocalFit, known: Known) -> Table:
    misses = known.catalogue - fit.forward(fit.points[known.index])
    rows = [[n, *_pair(d), figure(abs(d))] for n, d in zip(known.numbers, misses, strict=True)]
    return _table(["Nr", "dx [m]", "dy [m]", "Wypadkowa [m]"], rows)


def _degrees(fit: LocalFit) -> Iterator[Block]:
    yield Paragraph(
        f"Przyjęto stopień {fit.forward.degree}. Zalecany jest stopień {fit.recommended}: najniższy, "
        "po którym błąd transformacji już istotnie nie spada (p. 5.2). Błąd walidacji krzyżowej to "
        "średniokwadratowa odchyłka punktu od wielomianu wyznaczonego bez tego punktu. Tabela kończy "
        "się na stopniu, na który pozwalają liczba i rozmieszczenie punktów."
    )
    rows = [
        [
            f"{each.degree}{' (zalecany)' * (each.degree == fit.recommended)}",
            *map(figure, (each.mt, each.cross_validated(), np.abs(each.residuals).max())),
        ]
        for each in fit.fits
    ]
    yield _table(["Stopień", "mt [m]", "Walidacja krzyżowa [m]", "Największa odchyłka [m]"], rows)


def _parameters(fit: LocalFit) -> Iterator[Block]:
    yield Paragraph(
        "W = c0 + z·(c1 + z·(c2 + …)), gdzie ci = (ai, bi), z = ((x1 − xs1)·s, (y1 − ys1)·s), "
        "W = (x2 − xs2, y2 − ys2). Błąd średni m dotyczy zarówno ai, jak i bi. Kierunek odwrotny "
        "wyznaczono z wyrównanych położeń punktów łącznych. Plik par.lok podaje wszystkie cyfry."
    )
    for title, each in (
        ("Z układu lokalnego do „1965”", fit.forward),
        (
            "Z układu „1965” do lokalnego",
            fit.backward.judged_on(fit.used.catalogue, fit.forward.source),
        ),
    ):
        yield Paragraph(f"{title}:")
        rows = [
            ["Skala normująca s", f"{each.basis.scale:.2E}".replace(".", ",")],
            ["Środek w układzie pierwotnym: xs1; ys1", "; ".join(_pair(each.basis.centre, 5))],
            ["Środek w układzie wtórnym: xs2; ys2", "; ".join(_pair(each.target_centre, 5))],
            ["Błąd transformacji mt [m]", figure(each.mt)],
        ]
        yield Table([], rows, (1,))
        terms = enumerate(zip(each.coefficients, each.coefficient_errors, strict=True))
        rows = [[str(i), *_pair(c, 6), figure(error, 6)] for i, (c, error) in terms]
        yield _table(["i", "ai [m]", "bi [m]", "m [m]"], rows)


def _residuals(fit: LocalFit) -> Iterator[Block]:
    forward = fit.forward
    residuals = forward.residuals
    rms = Statistics.of(residuals).rms
    rows = [
        ["Średniokwadratowe odchyłki: dxs; dys [m]", f"{figure(rms[0])}; {figure(rms[1])}"],
        ["Liczba elementów nadwymiarowych lu", str(2 * forward.redundancy)],
        ["Błąd średni jednostkowy (dla współrzędnej) mo [m]", figure(forward.mo)],
        ["Błąd transformacji (dla punktu) mt [m]", figure(forward.mt)],
    ]
    yield Table([], rows, (1,))
    shown = np.sort(np.argsort(-np.abs(residuals), kind="stable")[:MAX_TABLE_ROWS])
    cut = f" Podano {len(shown)} największych." if len(shown) < len(residuals) else ""
    yield Paragraph(f"Odchyłki na punktach łącznych: współrzędne dane minus obliczone.{cut}")
    yield _misses(fit, fit.used.at(shown))


def _coordinates(fit: LocalFit, limit: int) -> Iterator[Block]:
    forward, points = fit.forward, fit.points
    outside = outside_hull(points, forward.source)
    inside = np.setdiff1d(np.arange(len(points)), outside)
    yield Paragraph(
        "Wartości w metrach. Plik par.lok zawiera sam wielomian, bez poprawek Hausbrandta. "
        "Błędy mx, my i mp wynikają z błędów jego współczynników."
    )
    if len(outside):
        yield Paragraph(
            f"Nie przeliczono punktów leżących poza obszarem punktów łącznych ({len(outside)})."
        )
    if len(inside) > limit:
        yield Paragraph(
            f"Podano pierwsze {limit} z {len(inside)} punktów. Wszystkie zawiera plik wykaz.txt, "
            "wydawany razem z par.lok."
        )
    numbers, z = [fit.task.points.numbers[i] for i in inside[:limit]], points[inside[:limit]]
    moved, errors = forward(z), forward.mo * np.sqrt(forward.cofactors(z))
    corrections = hausbrandt(z, forward.source, forward.residuals)
    rows = [
        [number, *_pair(before), *_pair(after), figure(m), figure(m)]
        for number, before, after, m in zip(numbers, z, moved, errors, strict=True)
    ]
    yield _table(["Nr", "x1", "y1", "x2", "y2", "mx", "my"], rows)
    rows = [
        [number, *_pair(v), *_pair(after + v), figure(m * 2**0.5)]
        for number, v, after, m in zip(numbers, corrections, moved, errors, strict=True)
    ]
    yield _table(
        ["Nr", "Poprawka dx", "Poprawka dy", "x2 skorygowane", "y2 skorygowane", "mp"], rows
    )
