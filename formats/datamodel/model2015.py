"""Polish words for the names of the 2015 model.

Its classes and codes are Polish phrases run together without diacritics, such as
`studniaGlebinowa`. Splitting them and restoring each word's spelling gives nearly all of them.
"""

import re
import unicodedata

from formats.datamodel.model import pairs

#: The attributes that the 2021 model no longer has.
LABELS_2015 = pairs("""
    cyklZyciaObiektu Wersja; poczatekWersjiObiektu Początek wersji; koniecWersjiObiektu Koniec wersji;
    idMaterialu Identyfikator materiału; dataPomiaru Data pomiaru; informacja Informacja dodatkowa;
    rodzajPunkt Punkt wysokościowy; rodzajBudHydro Rodzaj budowli; rodzajBudInz Rodzaj budowli;
    rodzajBudSport Rodzaj budowli; rodzajBudTechn Rodzaj budowli; rodzajBudZiemn Rodzaj budowli;
    rodzajBudInn Rodzaj budowli; rodzajMatKonstr Materiał; rodzajMatUmocn Materiał;
    rodzajMatBudZiemn Materiał; rodzajKomun Rodzaj ruchu; rodzajUmocn Rodzaj umocnienia;
    rodzajUrzTransp Rodzaj urządzenia; rodzajPodp Kształt podpory; rodzajObKomun Rodzaj obiektu;
    rodzajTor Rodzaj toru; rodzajPrzepr Rodzaj przeprawy; materialNaw Nawierzchnia;
    rodzajTerLesn Rodzaj terenu; rodzajUpraw Rodzaj uprawy; rodzajWodyPow Rodzaj wody;
    rodzajCment Rodzaj cmentarza; rodzajWyzn Wyznanie; rodzajObPrzyrodn Rodzaj obiektu;
    pomnikPrzyr Pomnik przyrody; rodzajObOrient Rodzaj obiektu; istnienie Status;
    idUzgodnienia Identyfikator uzgodnienia; rodzajUrzadz Rodzaj urządzenia; ksztaltUrzadz Kształt;
    wlazKomora Komora; rodzajSlup Rodzaj słupa; zLatarnia Z latarnią; rodzCiep Liczba przewodów;
    typCiep Typ przewodu; typElektr Typ przewodu; typGaz Typ przewodu; typKanal Typ przewodu;
    typWodoc Typ przewodu; powierzchniaEwidencyjna Pole ewidencyjne
""")

#: The attributes of the 2015 model whose values are codes, besides those named `rodz…` or `typ…`.
_CODED = frozenset(
    [
        "zrodlo",
        "istnienie",
        "eksploatacja",
        "funkcja",
        "przebieg",
        "obudowa",
        "poziom",
        "materialNaw",
        "ksztaltUrzadz",
    ]
)

_SPELLED = """
    bieżnia bród chłodnia chrześcijańskie ciąg ciągu ciepłowniczy ciśnienia ciśnień cegła
    czaszą działka działkowy głębinowa góry inżynierska istniejący kamień kanał kładka krawężnik
    krzyż kształt leśny liściaste liściasty łączony łodziami mokradła mokradło najwyższego napięcia
    niechrześcijańskie nieokreślone obręb objęty odbój ogólnospławny ogólny ogród okładziną okrągła
    okrągły określonej osnowę oświetleniowy piętrząca płynąca płyty podmokły podwyższonego
    prostokątny przeciwpożarowa przejście przemysłowy przesyłowy przewód przewodów
    przydrożny przyłącze rów rurociąg ściana ściekowa ścieżka śluza słup słupek słupowa śmietnik
    średniego stały stojąca światłowód świetlny taśmociąg tłoczny tłuczeń trójnik
    trójprzewodowy trwałe trwałych urządzenie urządzeniu użytku wał wieża właz wodociągowy wyciąg
    wysokości wysokościowy zawór zdrój zgłoszenie złącze źródło związane związany żużlem żużlowy
    żwir żwirem pasaż materiały siecią branżowe kanału początek użytkowa wartość własność łączna
    będąca całości części częściowa dwóch dworców działki dzierżawy garaż garażu garaży gospodarujący
    gruntów komórka kościół kościoły księgi łące łącznej łącznik łączności łąka leśne leśnego leśnym
    małżeństwo marszałek męska międzygminny mieszkań muzeów niepełnosprawnych nieruchomości nieużytek
    nieużytku niż obrębu ogólnodostępne osób osobowości ośrodek oświaty państwa państwowa państwowe
    państwowy pełnomocnictwo płowe płynącymi posiadająca poświadczenia powiatów pozostające pozostałe
    pozostały protokół przemysłowe rędziny rozbiórka rozbiórki różny rozporządzenie sądu skład
    sołectwo spełnia spółdzielni spółdzielnia spółdzielnie spółka spółki stojącymi szczegół szkół
    trwała trwałej trwały trwałym uchwała udział usługowe usługowy użytek użytkowania użytkowanie
    użytkownik wchodząca wewnętrznymi wiatrołap więcej władający władania władanie właściciel
    własności wojewódzka wojewódzki wojewódzkim województwa województwo wspólnocie wspólnota
    współwłasności wydziału zadań zakładów zarząd zarządcy zarządzenie zdolnością żeńska związek
    związki dróg
"""
#: Phrases whose words are spelled otherwise than they are elsewhere, or that lack a word.
_PHRASES = pairs("""
    pomiarNaOsnowe pomiar na osnowę; pozwolenieNaBudowe pozwolenie na budowę;
    placGierZabaw plac gier i zabaw; figuraKapliczkaKrzyzPrzydrozny figura, kapliczka lub krzyż;
    ObiektZwiazanyZKomunikacja obiekt związany z komunikacją;
    TerenLesnyZadrzewionyLubZakrzewiony teren leśny, zadrzewiony lub zakrzewiony;
    UmocnienieDrogoweKolejoweLubWodne umocnienie drogowe, kolejowe lub wodne
""")
_WORD = re.compile(r"[A-ZĄĆĘŁŃÓŚŹŻ]?[a-ząćęłńóśźż]+|[A-ZĄĆĘŁŃÓŚŹŻ]+(?![a-ząćęłńóśźż])|\d+")


def _plain(word: str) -> str:
    return unicodedata.normalize("NFD", word.replace("ł", "l")).encode("ascii", "ignore").decode()


_SPELLING = {_plain(word): word for word in _SPELLED.split()}


def is_coded(attribute: str) -> bool:
    return attribute in _CODED or attribute.startswith(("rodz", "typ"))


def in_words(name: str) -> str:
    """`studniaGlebinowa` as "studnia głębinowa". Anything but such a phrase is left as it is."""
    if name in _PHRASES:
        return _PHRASES[name]
    words = _WORD.findall(name)
    if "".join(words) != name or name.isupper():
        return name
    spelled = (w if w[1:].isupper() else _SPELLING.get(w.lower(), w.lower()) for w in words)
    return " ".join(spelled).replace("d powierzchnia", "d powierzchnią")  # After pod or ponad.
