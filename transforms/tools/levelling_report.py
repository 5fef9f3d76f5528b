"""The body of the quality protocol for a levelling network (G-2, §§ 92-95)."""

from collections.abc import Iterator, Sequence

from formats.exports import to_csv
from formats.messages import listing
from formats.report import Block, Heading, Paragraph
from transforms.tools.levelling_checks import MIN_BENCHMARKS, Assessment, Closure
from transforms.tools.levelling_stations import ROUNDING, STAFF_CORRECTION, Total
from transforms.tools.survey_tables import (
    MAX_ROWS,
    Cell,
    fixed,
    long_table,
    mark,
    shown,
    small_table,
)

_NOT_CHECKED = "nie sprawdzono"


def protocol(found: Assessment, remarks: list[Block], files: dict[str, bytes]) -> list[Block]:
    """`remarks` are about the input files. Each table is also written whole into `files`."""
    return [
        Heading("Przedmiot i metoda oceny (§§ 92–94)"),
        *_subject(found),
        *remarks,
        Heading("Spełnienie wymagań"),
        *_criteria(found),
        Heading("Etap 1: sprawdzenie obserwacji (§ 95 pkt 1)"),
        *_attested(found),
        *_stations(found, files),
        *_runs(found, files),
        Heading("Etap 2: wstępna analiza obserwacji (§ 95 pkt 2)"),
        *_closures(found, files),
        Heading("Etap 3: ocena wyrównania (§ 95 pkt 3)"),
        *_adjustment(found, files),
    ]


def _subject(found: Assessment) -> Iterator[Block]:
    mixed = found.runs and found.single_runs
    yield Paragraph(
        f"Kontrola dotyczy sieci wysokościowej {found.network_class} klasy według instrukcji G-2; sieć "
        "poziomą ocenia się oddzielnie (§ 93). Dokładność oceniono z wyniku wyrównania metodą "
        "najmniejszych kwadratów, przy bezbłędnych reperach nawiązania i wagach odwrotnie "
        "proporcjonalnych do długości odcinków (§ 86)."
        + (" Odcinki mierzone w jednym kierunku mają połowę wagi." if mixed else "")
        + " Spójność z danymi spoza sieci (§ 94) wyrażają odchyłki nawiązania do reperów."
    )
    yield small_table(
        [],
        [
            ["Odcinki", len(found.sections)],
            ["Łączna długość [km]", fixed(sum(s.length for s in found.sections), 3)],
            ["Repery nawiązania", len(found.fixed)],
            ["Punkty wyznaczane", len(found.adjustment.heights)],
            ["Obserwacje nadliczbowe", found.adjustment.redundancy],
        ],
    )


def _criteria(found: Assessment) -> Iterator[Block]:
    limits, checks, m0 = found.limits, found.checks, found.adjustment.m0
    rows: list[list[Cell]] = [
        [
            "Repery nawiązania w każdej części sieci",
            "44",
            f"≥ {MIN_BENCHMARKS}",
            found.fewest_benchmarks,
            mark(checks["benchmarks"]),
        ],
        ["Odcinki bez żadnej kontroli", "6", "0", len(found.unchecked), mark(checks["controlled"])],
        *_station_criteria(found),
    ]
    for label, clause, rule, closures in (
        ("Różnica dwukrotnego pomiaru odcinka", "72", f"{limits.section}√R", found.runs),
        ("Odchyłka zamknięcia poligonu", "73", f"{limits.loop}√F", found.loops),
        ("Odchyłka nawiązania linii", "74", f"{limits.tie}√L", found.ties),
    ):
        over = sum(not closure.passed for closure in closures)
        result = mark(not over) if closures else _NOT_CHECKED
        if closures is found.runs and closures and found.single_runs and not over:
            result = "częściowo"
        rows.append(
            [label, clause, f"≤ {rule} mm", f"przekroczenia: {over} z {len(closures)}", result]
        )
    value = None if m0 is None else fixed(m0, 1)
    result = _NOT_CHECKED if m0 is None else mark(checks["m0"])
    rows.append(["Błąd średni m0 [mm/km]", "15", f"≤ {limits.m0}", value, result])
    if found.adjustment.errors:
        worst = fixed(max(found.adjustment.errors.values()), 1)
        result = f"{mark(worst <= limits.height_error)} (informacyjnie)"
        rows.append(["Największy błąd mH [mm]", "15", f"≤ {limits.height_error}", worst, result])
    yield small_table(["Kryterium", "§", "Wymaganie", "Wynik", "Spełnione"], rows)
    yield Paragraph(
        "Granica mH dotyczy technik innych niż niwelacja techniczna (§ 15), więc nie wpływa na ocenę. "
        "Wymagania §§ 72–74 obowiązują, gdy zakres prac nie pozwala ocenić dokładności wyników "
        "(§ 77); program tego nie rozstrzyga i każde przekroczenie wskazuje do wyjaśnienia."
    )


def _station_criteria(found: Assessment) -> Iterator[list[Cell]]:
    book, limit = found.book, found.limits.station
    criterion = ["Różnica wyznaczeń na stanowisku", "71", f"≤ {limit} mm"]
    if not book:
        yield [*criterion, "brak dziennika", _NOT_CHECKED]
        return
    sums = ["Suma stanowisk a przewyższenie odcinka", "75", "zgodna"]
    for cells, over, count in (
        (criterion, len(book.over(limit)), len(book.stations)),
        (sums, sum(not total.passed for total in book.totals), len(book.totals)),
    ):
        result = "częściowo" if book.missing and not over else mark(not over)
        yield [*cells, f"przekroczenia: {over} z {count}", result]


def _attested(found: Assessment) -> Iterator[Block]:
    stations = (
        "" if found.book else f"różnic na stanowiskach (§ 71: do {found.limits.station} mm), "
    )
    yield Paragraph(
        "Z podanych zestawień nie można sprawdzić oryginałów dzienników, szkiców, zgodności z "
        f"projektem, sprzętu (§§ 68–69), zasad pomiaru (§ 70), {stations}klasy i rozmieszczenia "
        "reperów nawiązania (§ 44) ani osadzenia znaków (§ 96). "
        "Te czynności poświadcza osoba kontrolująca."
    )


def _stations(found: Assessment, files: dict[str, bytes]) -> Iterator[Block]:
    book, limit = found.book, found.limits.station
    if not book:
        return
    if book.missing:
        runs = listing(f"{start} – {end}" for start, end in book.missing)
        yield Paragraph(f"Pomiary, których nie ma w dzienniku: {runs}.", strong=True)
    header = ["Wiersz", "Od", "Do", "Δh1 [m]", "Δh2 [m]", "Różnica [mm]", "Zgodna"]
    rows: list[list[Cell]] = [
        [
            *s[:3],
            fixed(s.first, 4),
            fixed(s.second, 4),
            fixed(s.miss, 1),
            mark(abs(s.miss) <= limit),
        ]
        for s in book.stations
    ]
    yield Paragraph(f"Dwa wyznaczenia przewyższenia na stanowisku (§ 71: do {limit} mm):")
    misses = [abs(s.miss) for s in book.stations]
    yield from long_table(
        files, "stanowiska.csv", header, rows, misses, _printed(len(book.over(limit)))
    )
    yield Paragraph(
        "Sprawdzenie obliczeń polowych (§ 75 pkt 1). Instrukcja nie podaje granicy; przyjęto "
        f"{ROUNDING:g} mm na zaokrąglenia i {shown(fixed(STAFF_CORRECTION, 1))} mm na metr przewyższenia "
        "na poprawkę łat:"
    )
    header = [
        "Od",
        "Do",
        "Stanowisk",
        "Suma [m]",
        "W zestawieniu [m]",
        "Różnica [mm]",
        "Dop. [mm]",
        "Zgodna",
    ]
    rows = [[*t[:3], fixed(t.summed, 4), fixed(t.listed, 4), *_judged(t)] for t in book.totals]
    most = _printed(sum(not total.passed for total in book.totals))
    yield from long_table(files, "sumy.csv", header, rows, _shares(book.totals), most)
    if odd := [f"{t.start} – {t.end}" for t in book.totals if t.stations % 2]:
        yield Paragraph(
            f"Nieparzysta liczba stanowisk (§ 70 pkt 2, informacyjnie): {listing(odd)}."
        )


def _printed(faults: int) -> int:
    """A field book is long and says little, so only its faults and ten more rows are printed."""
    return min(faults + 10, MAX_ROWS)


def _runs(found: Assessment, files: dict[str, bytes]) -> Iterator[Block]:
    if found.single_runs:
        lines = listing(s.line for s in found.sections if s.back is None)
        text = f"Odcinki bez pomiaru powrotnego (§ 70 pkt 1), niesprawdzone według § 72: wiersze {lines}."
        yield Paragraph(text, strong=True)
    rows: list[list[Cell]] = []
    for run in found.runs:
        s = found.sections[run.route.steps[0]]
        assert s.back is not None
        runs = fixed(s.length, 3), fixed(s.forward, 4), fixed(s.back, 4)
        rows.append([s.line, s.start, s.end, *runs, *_judged(run)])
    header = [
        "Wiersz",
        "Od",
        "Do",
        "R [km]",
        "Tam [m]",
        "Powrót [m]",
        "ρ [mm]",
        "Dop. [mm]",
        "Zgodny",
    ]
    if rows:
        yield Paragraph("Dwukrotny pomiar odcinków (§ 72):")
    yield from long_table(files, "odcinki.csv", header, rows, _shares(found.runs))


def _closures(found: Assessment, files: dict[str, bytes]) -> Iterator[Block]:
    for title, name, length, closures in (
        ("Niezależne poligony zamknięte (§ 73)", "poligony.csv", "F", found.loops),
        ("Linie między reperami nawiązania (§ 74)", "nawiazania.csv", "L", found.ties),
    ):
        yield Paragraph(f"{title}: {len(closures) or 'brak'}.")
        header = ["Przebieg", f"{length} [km]", "Odchyłka [mm]", "Dop. [mm]", "Zgodny"]
        rows: list[list[Cell]] = [
            [" – ".join(c.route.points), fixed(c.route.length, 3), *_judged(c)] for c in closures
        ]
        yield from long_table(files, name, header, rows, _shares(closures))
    if found.spurs:
        spurs = listing(f"{s.start} – {s.end} (wiersz {s.line})" for s in found.spurs)
        text = f"Odcinki wiszące, których nie kontroluje żaden poligon ani nawiązanie: {spurs}."
        yield Paragraph(text, strong=True)


def _adjustment(found: Assessment, files: dict[str, bytes]) -> Iterator[Block]:
    result, decimals = found.adjustment, found.limits.decimals
    if not found.passed:
        yield Paragraph(
            "Sieć nie spełnia wszystkich wymagań. Wyrównano ją bez usuwania obserwacji, a wysokości "
            "służą tylko do szukania błędów.",
            strong=True,
        )
    yield Paragraph("Repery nawiązania:")
    given: list[list[Cell]] = [[point, fixed(h, 4)] for point, h in found.fixed.items()]
    yield from long_table(files, "repery.csv", ["Nr", "H [m]"], given, most=len(given))
    header = ["Nr", "H [m]", "mH [mm]"]
    rows: list[list[Cell]] = [
        [point, fixed(h, decimals), fixed(result.errors[point], 1) if result.errors else None]
        for point, h in result.heights.items()
    ]
    name = "wysokosci.csv" if found.passed else "wysokosci_niepotwierdzone.csv"
    files[name] = to_csv(header, [])
    if rows:
        yield Paragraph("Wysokości wyrównane, z precyzją według § 86 ust. 3:")
    yield from long_table(files, name, header, rows, most=len(rows))
    yield Paragraph(
        "Poprawki v. Największy stosunek poprawki do jej błędu średniego wskazuje linię, w której "
        "najpierw należy szukać błędu grubego:"
    )
    rows = [
        [s.line, s.start, s.end, fixed(s.rise, 4), fixed(v, 1), None if w is None else fixed(w, 1)]
        for s, v, w in zip(found.sections, result.residuals, result.standardised, strict=True)
    ]
    header = ["Wiersz", "Od", "Do", "Przewyższenie [m]", "v [mm]", "|v|/mv"]
    yield from long_table(
        files, "poprawki.csv", header, rows, [w or 0 for w in result.standardised]
    )


def _judged(closure: Closure | Total) -> list[Cell]:
    return [fixed(closure.miss, 1), fixed(closure.limit, 1), mark(closure.passed)]


def _shares(closures: Sequence[Closure | Total]) -> list[float]:
    return [abs(closure.miss) / closure.limit for closure in closures]
