"""The coordinate listings of Annex 5, § 4.3. Their wording is Polish, as the forms' always is."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.version import PROGRAM
from formats.points import write_points
from formats.points.writer import BLOCK, decimals_needed, quote_numbers
from transforms.annex5.checks import Statistics
from transforms.annex5.compute import Outcome
from transforms.annex5.phases import describe_adjustment, describe_procedure
from transforms.annex5.roles import Indices, Known
from transforms.geodesy.arrays import Complexes, Floats
from transforms.geodesy.helmert import transformation_error
from transforms.geodesy.polynomial import PolynomialFit
from transforms.geodesy.transformer import deformation

#: Heading, values for every row, width and decimals.
Column = tuple[str, Floats, int, int]


def in_ascii(text: str) -> str:
    """Other characters become `\\uXXXX`, so that distinct point numbers stay distinct."""
    return (
        text if text.isascii() else "".join(c if c < "\x80" else f"\\u{ord(c):04x}" for c in text)
    )


class Listings:
    """Each method yields one file's text in pieces. Points come in the annex's order: fit points,
    control points, then the rest."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.task = outcome.task
        roles = outcome.roles
        self.order: Indices = np.concatenate([roles.fit.index, roles.control.index, outcome.others])
        self.numbers = [self.task.points.numbers[i] for i in self.order.tolist()]
        self.source_decimals = decimals_needed(self.task.points.x, self.task.points.y)

    def source(self) -> Iterator[str]:
        points, order = self.task.points, self.order
        x, y, h = points.x[order], points.y[order], points.h[order]
        return write_points(self.numbers, x, y, h, decimals=self.source_decimals)

    def catalogue(self, known: Known) -> Iterator[str]:
        x, y = known.catalogue.real, known.catalogue.imag
        return write_points(known.numbers, x, y, decimals=min(decimals_needed(x, y), 4))

    def stage_one(self) -> Iterator[str]:
        result = self.outcome.one.result[self.order]
        distortion, convergence = deformation(self.task.target, result)
        columns = [
            *_pair("X", "Y", result),
            ("znieksztalcenie[cm/km]", distortion, 23, 3),
            ("konwergencja[g]", convergence, 16, 6),
        ]
        return _table(self.numbers, columns, ascii_only=True, heading_mark="#")

    def protocol(self) -> Iterator[str]:
        outcome, task, two = self.outcome, self.task, self.outcome.two
        fit, control = outcome.roles.fit, outcome.roles.control
        method = describe_adjustment(task).upper()
        yield f"PROTOKOL WYNIKOWY II ETAPU: {method} I KOREKTA HAUSBRANDTA\n\n"
        if task.by_g2:
            yield f"Procedura:        instrukcja G-2, par. {'87-90' if task.degree == 1 else 91}\n"
        yield (
            f"Program:          {PROGRAM}\n"
            f"Uklad pierwotny:  {task.source.code}\n"
            f"Uklad wtorny:     {task.target.code}\n"
            f"Liczba punktow:   {len(self.numbers)}, w tym dostosowania {len(fit)}"
            f" i kontrolnych {len(control)}\n"
            "Jednostki:        metry; odchylka = wartosc katalogowa - obliczona\n"
        )
        yield from _deviations(
            "ODCHYLKI PUNKTOW DOSTOSOWANIA PO I ETAPIE", fit, outcome.one.deviations(fit)
        )
        if two is None:
            yield "\nETAP II POMINIETO: punkty sytuacyjne, kontrola I etapu pozytywna (p. 4.1).\n"
        else:
            helmert = two.helmert
            by_annex = transformation_error(two.residuals)
            before, after = helmert.source_centre, helmert.target_centre
            yield (
                "\nPARAMETRY TRANSFORMACJI HELMERTA (wzory 5-12)\n"
                f"xo = {before.real:.5f}  yo = {before.imag:.5f}\n"
                f"Xo = {after.real:.5f}  Yo = {after.imag:.5f}\n"
                f"C  = {helmert.c:.12f}  S = {helmert.s:.12f}\n"
                f"skala m = {helmert.scale:.12f}  kat skrecenia = {helmert.rotation:.8f} g\n"
            )
            if two.polynomial:
                yield from _polynomial(two.polynomial)
            kind = "WIELOMIANOWEJ" if two.polynomial else "HELMERTA"
            yield from _deviations(f"ODCHYLKI PO TRANSFORMACJI {kind}", fit, two.residuals)
            yield (
                f"Blad transformacji wg zalacznika 5 (f = n):     {by_annex:.4f}\n"
                f"Blad transformacji wg instrukcji G-2 (f = n-{two.unknowns // 2}): {two.mt:.4f}\n"
            )
        if len(control):
            final = control.catalogue - outcome.final[control.index]
            yield from _deviations("ODCHYLKI FINALNE PUNKTOW KONTROLNYCH", control, final)
        if two is not None:
            yield "\nWYKAZ WSPOLRZEDNYCH PRZED KOREKTA HAUSBRANDTA, POPRAWEK I WSPOLRZEDNYCH FINALNYCH\n"
            result = outcome.one.result[self.order]
            step = "wielomian" if two.polynomial else "Helmert"
            columns = [
                *self._source_columns("x pierwotne", "y pierwotne"),
                *_pair("X etap I", "Y etap I", result),
                *_pair(f"X {step}", f"Y {step}", two(result)),
                *_pair("Vx", "Vy", two.corrections[self.order], width=9),
                *_pair("X finalne", "Y finalne", outcome.final[self.order]),
            ]
            yield from _table(self.numbers, columns, ascii_only=True)

    def combined(self) -> Iterator[str]:
        outcome = self.outcome
        yield (
            "ŁĄCZNY WYKAZ WSPÓŁRZĘDNYCH PIERWOTNYCH I FINALNYCH Z POPRAWKAMI HAUSBRANDTA\n"
            f"Układ pierwotny (x, y): {self.task.source.code}. "
            f"Układ wtórny (X, Y): {self.task.target.code}. Jednostki: metry.\n"
        )
        if self.task.by_g2:
            yield f"Według {describe_procedure(self.task)}: {describe_adjustment(self.task)}.\n"
        if outcome.two is None:
            yield "Etap II pominięto: współrzędne finalne są wynikami I etapu, bez poprawek.\n"
        if not outcome.passed:
            yield "UWAGA: WYNIK KONTROLI JEST NEGATYWNY. Szczegóły podaje sprawozdanie techniczne.\n"
        yield "\n"
        columns = [
            *self._source_columns("x", "y"),
            *_pair("X", "Y", outcome.final[self.order]),
            *_pair("Vx", "Vy", outcome.corrections[self.order], width=9),
        ]
        yield from _table(self.numbers, columns)

    def _source_columns(self, x: str, y: str) -> list[Column]:
        decimals = self.source_decimals
        return _pair(x, y, self.outcome.one.source[self.order], 10 + decimals, decimals)


def _pair(x: str, y: str, z: Complexes, width: int = 13, decimals: int = 4) -> list[Column]:
    return [(x, z.real, width, decimals), (y, z.imag, width, decimals)]


def _polynomial(polynomial: PolynomialFit) -> Iterator[str]:
    basis = polynomial.basis
    term = "(p + i*q)^k" if basis.conformal else "p^k * q^l"
    yield (
        "\nWIELOMIAN DODANY DO WYNIKU TRANSFORMACJI HELMERTA\n"
        f"dX + i*dY = suma (a + i*b) * {term}\n"
        f"p = (x - xo)*s  q = (y - yo)*s  s = {basis.scale:.2e}  x, y: po I etapie\n"
    )
    for (i, j), c in zip(basis.powers, polynomial.coefficients, strict=True):
        powers = f"k = {i}" if basis.conformal else f"k = {i}  l = {j}"
        yield f"{powers}  a = {c.real:z14.8f}  b = {c.imag:z14.8f}\n"


def _deviations(title: str, known: Known, deviations: Complexes) -> Iterator[str]:
    yield f"\n{title}\n"
    columns = [*_pair("dx", "dy", deviations, width=10), ("wypadkowa", np.abs(deviations), 10, 4)]
    yield from _table(known.numbers, columns, ascii_only=True)
    statistics = Statistics.of(deviations)
    for name, (x, y, resultant) in (
        ("Srednia", statistics.mean),
        ("Sredniokwadratowa", statistics.rms),
        ("Maksymalna", statistics.largest),
    ):
        yield f"{name + ':':<19} dx = {x:z7.4f}  dy = {y:z7.4f}  wypadkowa = {resultant:.4f}\n"


def _table(
    numbers: Sequence[str],
    columns: list[Column],
    *,
    ascii_only: bool = False,
    heading_mark: str = "",
) -> Iterator[str]:
    """Fixed-width rows. A column widens to hold its longest entry."""
    numbers = quote_numbers(numbers)
    if ascii_only:
        numbers = list(map(in_ascii, numbers))
    first = max(9, max(map(len, numbers)))
    heading, template = heading_mark + "Nr".rjust(first - len(heading_mark)), f"%{first}s"
    for name, values, least, decimals in columns:
        longest = max(len(f"{value:.{decimals}f}") for value in (values.min(), values.max()))
        width = max(least - 1, longest, len(name))
        heading += " " + name.rjust(width)
        template += f" %{width}.{decimals}f"
    yield heading + "\n"
    template += "\n"
    for start in range(0, len(numbers), BLOCK):
        part = slice(start, start + BLOCK)
        # Values that round to nothing lose their sign, so that no "-0.0000" is printed.
        figures = [
            np.where(np.abs(values[part]) < 0.5 * 10.0**-decimals, 0.0, values[part]).tolist()
            for _, values, _, decimals in columns
        ]
        yield "".join([template % row for row in zip(numbers[part], *figures, strict=True)])
