"""The technical report (sprawozdanie techniczne) with every item that § 4.3 lists."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.catalogue import translator
from core.version import PROGRAM
from formats.messages import listing
from formats.points import PointList
from formats.report import Block, Figure, Heading, Paragraph, Report, Table, day_text
from transforms.annex5.checks import Check, Statistics
from transforms.annex5.compute import Outcome
from transforms.annex5.phases import (
    describe_adjustment,
    describe_phases,
    describe_procedure,
    describe_system,
)
from transforms.annex5.roles import Known
from transforms.annex5.scene import Scene, extent
from transforms.annex5.sketch import draw_sketch
from transforms.annex5.task import Particulars
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.helmert import transformation_error
from transforms.geodesy.polynomial import PolynomialFit

#: Longer tables and lists are cut to their most telling part; ZASOB_BAZOWY has them whole.
MAX_TABLE_ROWS = 300
MAX_LISTED_RANGES = 1000

_CLASSES = {
    "III": "osnowa III klasy (punkty dostosowania klasy I i II)",
    "survey": "osnowa pomiarowa (punkty dostosowania klasy I, II i III)",
    "detail": "punkty sytuacyjne (punkty dostosowania klasy I, II i III)",
}
_BLANK = "." * 34


def build_report(outcome: Outcome, particulars: Particulars, scene: Scene) -> Report:
    task = outcome.task
    sections = (
        ("Przedmiot i wynik", _subject(outcome, particulars)),
        ("Dane wejściowe i numery punktów", _points(outcome, particulars)),
        ("Fazy przeliczenia", _phases(outcome)),
        ("Ocena poprawności", _checks(outcome)),
        ("Zgodność punktów dostosowania", _fit(outcome)),
        ("Niezależna kontrola", _control(outcome)),
        ("Szkic rozmieszczenia punktów", _sketch(scene, particulars)),
        ("Program i osoby odpowiedzialne", _persons(particulars)),
    )
    blocks: list[Block] = []
    for number, (heading, content) in enumerate(sections, 1):
        blocks += [Heading(f"{number}. {heading}"), *content]
    subtitle = (
        f"z transformacji współrzędnych z układu {task.source.code} do układu {task.target.code}, "
        f"według {describe_procedure(task)}"
    )
    return Report("Sprawozdanie techniczne", subtitle, blocks)


def figure(value: float, decimals: int = 4) -> str:
    return f"{value:z.{decimals}f}".replace(".", ",")


def number_ranges(numbers: Sequence[str]) -> list[str]:
    """Runs of three or more consecutive numbers become `1001–1048`."""
    runs: list[list[str]] = []
    following = None
    for number in numbers:
        if number != following:
            runs.append([])
        runs[-1][2:] = [number]
        following = str(int(number) + 1) if number.isascii() and number.isdigit() else None
    return [text for run in runs for text in ([f"{run[0]}–{run[2]}"] if len(run) > 2 else run)]


def _subject(outcome: Outcome, particulars: Particulars) -> Iterator[Block]:
    task = outcome.task
    rows = [
        ["Opracowanie", particulars.title],
        ["Zamówienie", particulars.project],
        ["Powiat", particulars.county],
        ["Wykonawca", particulars.contractor],
        ["Data obliczeń", day_text(particulars.date)],
        ["Układ pierwotny", describe_system(task.source)],
        ["Układ wtórny", describe_system(task.target)],
        ["Punkty transformowane", _CLASSES[task.point_class]],
    ]
    if task.by_g2:
        rows.append(
            ["Procedura", f"według {describe_procedure(task)}: {describe_adjustment(task)}"]
        )
    yield Table([], [row for row in rows if row[1]])
    failed = sum(not check.passed for check in outcome.checks)
    if failed:
        verdict = (
            f"Wynik NEGATYWNY: nie spełniono {failed} z {len(outcome.checks)} warunków (rozdział 4). "
            "Współrzędnych wynikowych nie należy przyjmować do zasobu."
        )
    else:
        verdict = (
            "Wynik POZYTYWNY: transformacja spełnia wszystkie sprawdzane warunki (rozdział 4)."
        )
    yield Paragraph(verdict, strong=True)


def _points(outcome: Outcome, particulars: Particulars) -> Iterator[Block]:
    task, roles = outcome.task, outcome.roles
    if particulars.files:
        yield Table(["Plik wejściowy", "SHA-256"], [list(file) for file in particulars.files])
    polish = translator("pl")
    for given in filter(None, (task.points, task.fit, task.control)):
        if read := "; ".join(part.text(polish) for part in given.description):
            yield Paragraph(f"Odczyt pliku {given.name}: {read}.")
        yield from _skipped(given)
    for title, numbers in (
        ("Punkty dostosowania", roles.fit.numbers),
        ("Punkty kontrolne", roles.control.numbers),
    ):
        yield Paragraph(f"{title} ({len(numbers)}): {', '.join(number_ranges(numbers)) or 'brak'}.")
    ranges = number_ranges([task.points.numbers[i] for i in outcome.others.tolist()])
    more = " Pełną listę zawiera wykaz współrzędnych." if len(ranges) > MAX_LISTED_RANGES else ""
    listed = listing(ranges, MAX_LISTED_RANGES) or "brak"
    yield Paragraph(f"Punkty transformowane ({len(outcome.others)}): {listed}.{more}")
    if len(roles.excluded):
        yield Paragraph(
            "Następujące punkty wykluczono ze zbioru punktów dostosowania (p. 2.2) i przeliczono "
            "jak pozostałe. Podano ich odchyłki po I etapie."
        )
        deviations = outcome.one.deviations(roles.excluded)
        rows = [
            [number, figure(d.real), figure(d.imag), task.exclusions[number]]
            for number, d in zip(roles.excluded.numbers, deviations, strict=True)
        ]
        yield Table(["Nr", "dx [m]", "dy [m]", "Powód wykluczenia"], rows, (1, 2))


def _skipped(given: PointList) -> Iterator[Block]:
    if not given.skipped:
        return
    polish = translator("pl")
    yield Paragraph(
        f"Na żądanie pominięto błędne wiersze pliku {given.name} ({len(given.skipped)}). "
        "Nie brały udziału w obliczeniach i nie ma ich w wykazach współrzędnych."
    )
    rows = [[str(row.line), row.cause_on_sheet.text(polish)] for row in given.skipped]
    yield Table(["Wiersz", "Przyczyna pominięcia"], rows)


def _phases(outcome: Outcome) -> Iterator[Block]:
    yield Paragraph(
        "Etap I objął wszystkie punkty wymienione w rozdziale 2, w następujących fazach:"
    )
    phases = describe_phases(outcome.task)
    yield Table(["Lp.", "Faza"], [[f"{i}.", text] for i, text in enumerate(phases, 1)])
    two = outcome.two
    if two is None:
        yield Paragraph(
            "Etap II pominięto, co p. 4.1 dopuszcza dla punktów sytuacyjnych przy pozytywnej kontroli "
            "I etapu. Współrzędnymi finalnymi są wyniki I etapu."
        )
        return
    task = outcome.task
    added = f", do jej wyniku dodano {describe_adjustment(task)}" if two.polynomial else ""
    yield Paragraph(
        "Etap II (korekta lokalna) objął te same punkty. Parametry transformacji Helmerta wyznaczono "
        f"ze wszystkich punktów dostosowania{added}, a pozostałe na nich odchyłki rozrzucono metodą "
        f"Hausbrandta ({'G-2, § 90' if task.by_g2 else 'wzór 13'}). "
        "Punkty dostosowania zachowały współrzędne katalogowe."
    )
    divisor = f"n − u/2, u = {two.unknowns}" if two.polynomial else "n − 2"
    helmert = two.helmert
    rows = [
        ["Środek ciężkości po I etapie: xo; yo [m]", _position(helmert.source_centre)],
        ["Środek ciężkości katalogowy: Xo; Yo [m]", _position(helmert.target_centre)],
        ["Współczynniki: C; S", f"{figure(helmert.c, 10)}; {figure(helmert.s, 10)}"],
        ["Zmiana skali m", figure(helmert.scale, 10)],
        ["Kąt skręcenia [g]", figure(helmert.rotation, 7)],
        [
            "Błąd transformacji wg załącznika nr 5, f = n [m]",
            figure(transformation_error(two.residuals)),
        ],
        [f"Błąd transformacji wg instrukcji G-2, f = {divisor} [m]", figure(two.mt)],
        ["Największa poprawka Hausbrandta [m]", figure(np.abs(two.corrections).max())],
    ]
    yield Table([], rows, (1,))
    if two.polynomial:
        yield from _polynomial(two.polynomial)


def _polynomial(polynomial: PolynomialFit) -> Iterator[Block]:
    basis = polynomial.basis
    term = "(p + i·q)^k" if basis.conformal else "p^k·q^l"
    yield Paragraph(
        f"Wielomian: ΔX + i·ΔY = Σ (a + i·b)·{term}, gdzie p = (x − xo)·s, q = (y − yo)·s, "
        f"s = {figure(basis.scale, 10)}, a x, y to współrzędne po I etapie. Wraz z transformacją "
        "Helmerta daje on ten sam wynik, co wielomian wyznaczony wprost metodą najmniejszych "
        "kwadratów. Błędy transformacji podane wyżej dotyczą odchyłek po wielomianie."
    )
    rows = [
        [str(i) if basis.conformal else f"{i}, {j}", figure(c.real, 6), figure(c.imag, 6)]
        for (i, j), c in zip(basis.powers, polynomial.coefficients, strict=True)
    ]
    yield Table(["k" if basis.conformal else "k, l", "a [m]", "b [m]"], rows, (1, 2))


def _position(z: complex) -> str:
    return f"{figure(z.real)}; {figure(z.imag)}"


def _check_row(check: Check) -> list[str]:
    unit = f" {check.unit}" if check.unit else ""
    return [
        check.label.text(translator("pl")),
        check.clause or "–",
        figure(check.value, check.decimals) + unit + (f" ({check.axis})" if check.axis else ""),
        f"{check.relation} {check.limit:g}{unit}".replace(".", ","),
        "spełniony" if check.passed else "NIESPEŁNIONY",
    ]


def _checks(outcome: Outcome) -> Iterator[Block]:
    polish = translator("pl")
    by_g2 = outcome.task.by_g2
    header = ["Warunek", "Podstawa" if by_g2 else "Punkt zał. 5", "Wartość", "Granica", "Wynik"]
    yield Table(header, [_check_row(check) for check in outcome.checks], (2, 3))
    if by_g2:
        yield Paragraph(
            "Dostosowanie oceniono według instrukcji G-2; z potrójnym błędem transformacji (nie mniej "
            "niż 1 mm) porównano odchyłki wypadkowe. Warunki bez oznaczenia G-2 przyjęto pomocniczo "
            "z załącznika nr 5 do OPZ, do którego odsyłają też numery punktów (p.) w tym sprawozdaniu; "
            "w nich X i Y oceniono osobno. Odchyłek po I etapie (p. 2.2 i 4.1) nie oceniano."
        )
    else:
        yield Paragraph(
            "Współrzędne X i Y oceniono osobno; podano gorszą z nich. Wartości z p. 2.2 porównano "
            "po zaokrągleniu do centymetra, ponieważ załącznik określa je w przybliżeniu."
        )
    for check in outcome.checks:
        if check.points:
            yield Paragraph(f"{check.label.text(polish)} – dotyczy: {listing(check.points, 200)}.")
    if outcome.one.suspects:
        suspects = listing(outcome.one.suspects, 200)
        yield Paragraph(f"Punkty dostosowania podejrzane o błąd: {suspects}.", strong=True)
    for warning in outcome.warnings:
        yield Paragraph(f"Uwaga. {warning.text(polish)}")


def _fit(outcome: Outcome) -> Iterator[Block]:
    one, two, fit = outcome.one, outcome.two, outcome.roles.fit
    series = [("po I etapie", one.deviations(fit))]
    after = "po transformacji " + ("wielomianowej" if two and two.polynomial else "Helmerta")
    if two:
        series.append((after, two.residuals))
    rows = []
    for title, deviations in [("przy przeliczeniu odwrotnym (p. 2.2)", one.agreement), *series]:
        statistics = Statistics.of(deviations)
        for name, values in (
            ("Średnia", statistics.mean),
            ("Średniokwadratowa", statistics.rms),
            ("Maksymalna", statistics.largest),
        ):
            rows.append([f"{name} {title}", *map(figure, values)])
    yield Table(
        ["Odchyłka (katalogowa − obliczona)", "X [m]", "Y [m]", "Wypadkowa [m]"], rows, (1, 2, 3)
    )
    yield Paragraph(
        "Odchyłki na punktach, w metrach: dx, dy po I etapie"
        + (f"; Vx, Vy {after}." if two else ".")
    )
    yield from _deviation_table(fit, [deviations for _, deviations in series], "V")


def _control(outcome: Outcome) -> Iterator[Block]:
    roles = outcome.roles
    control = roles.control
    if not len(control):
        yield Paragraph(
            "Nie podano punktów kontrolnych. Kontrola ogranicza się do odchyłek na punktach "
            "dostosowania i do przeliczenia odwrotnego tych punktów (rozdział 5)."
        )
        return
    yield Paragraph(
        "Punkty kontrolne nie brały udziału w wyznaczeniu parametrów. Przeliczono je tak jak punkty "
        "transformowane i porównano ze współrzędnymi katalogowymi. Rodzaj (a) to punkty wyłączone "
        "ze zbioru punktów dostosowania. Rodzaj (b) to punkty dostosowania pod zmienionym numerem, "
        "które muszą być z nimi identyczne przed transformacją i po niej (p. 3.2). "
        "Odchyłki w metrach: dx, dy po I etapie; Fx, Fy finalne."
    )
    kinds = ["(a)" if twin < 0 else f"(b) = {roles.fit.numbers[twin]}" for twin in roles.twins]
    series = [outcome.one.deviations(control), control.catalogue - outcome.final[control.index]]
    yield from _deviation_table(control, series, "F", kinds)


def _deviation_table(
    known: Known, series: list[Complexes], second: str, kinds: list[str] | None = None
) -> Iterator[Block]:
    shown = np.sort(np.argsort(-np.abs(series[0]), kind="stable")[:MAX_TABLE_ROWS])
    if len(shown) < len(known):
        yield Paragraph(
            f"Podano {len(shown)} największych odchyłek; wszystkie zawiera plik WYNIKI."
        )
    header = ["Nr", "Rodzaj"] if kinds else ["Nr"]
    labels = len(header)
    for prefix in ("d", second)[: len(series)]:
        header += [f"{prefix}x", f"{prefix}y", f"|{prefix}|"]
    rows = [
        [known.numbers[i], *([kinds[i]] if kinds else [])]
        + [figure(value) for z in series for value in (z[i].real, z[i].imag, abs(z[i]))]
        for i in shown
    ]
    yield Table(header, rows, tuple(range(labels, len(header))))


def _sketch(scene: Scene, particulars: Particulars) -> Iterator[Block]:
    caption = "Punkty wykorzystane do przeliczeń"
    if scene.outline:
        caption += " na tle granicy powiatu."
    elif particulars.boundary:
        caption += ". Granica powiatu leży poza obszarem układu wtórnego, więc jej nie pokazano."
    else:
        caption += ". Granicy powiatu nie podano."
    if scene.thinned:
        caption += " Pokazano równomierną próbę punktów transformowanych."
    yield Figure(draw_sketch(scene), caption)
    if scene.outline and extent(scene.hull) < extent(np.concatenate(scene.outline)) / 2.5:
        yield Figure(draw_sketch(scene, close_up=True), "Obszar opracowania w powiększeniu.")


def _persons(particulars: Particulars) -> Iterator[Block]:
    yield Paragraph(f"Wszystkie obliczenia wykonano programem {PROGRAM}.")
    rows = [[person.name, person.licence, _BLANK] for person in particulars.persons]
    header = ["Osoba odpowiedzialna", "Uprawnienia zawodowe lub doświadczenie", "Podpis"]
    yield Table(header, rows or [[_BLANK] * 3])
