"""The Polish label of each attribute of the 2021 model, and the units of those measured."""

from formats.datamodel.model import pairs

LABELS = pairs("""
    idIIP Identyfikator IIP; lokalnyId Identyfikator lokalny; przestrzenNazw Przestrzeń nazw;
    wersjaId Wersja; startObiekt Utworzenie obiektu; koniecObiekt Usunięcie obiektu;
    startWersjaObiekt Początek wersji; koniecWersjaObiekt Koniec wersji; geometria Geometria;
    zrodlo Źródło danych; dataPrzyjeciaDoZasobu Data przyjęcia do zasobu; numerOperatu Numer operatu;
    informacjaDodatkowa Informacja dodatkowa; dodatkoweInformacje Informacja dodatkowa;
    status Status; nazwaWlasna Nazwa;

    rodzajKST Rodzaj według KŚT; rodzajWgKST Rodzaj według KŚT;
    liczbaKondygnacjiNadziemnych Kondygnacje nadziemne;
    liczbaKondygnacjiPodziemnych Kondygnacje podziemne;
    rodzajBloku Rodzaj bloku; oznaczenieBloku Oznaczenie bloku;
    numerNajwyzszejKondygnacji Najwyższa kondygnacja; numerNajnizszejKondygnacji Najniższa kondygnacja;
    blokZBudynkiem Budynek; budynekZObiektami Budynek; budynekZBlokiemBud Budynek;
    budynekZElementamiZwiazanymi Budynek; rodzajObiektuZwiazanegoZBudynkiem Rodzaj obiektu;

    rodzajObiektu Rodzaj obiektu; RodzajObiektu Rodzaj obiektu; rodzajBudowli Rodzaj budowli;
    rodzajOgrodzenia Rodzaj ogrodzenia; rodzajNawierzchni Nawierzchnia; polozenie Położenie;
    rodzajSkarpy Rodzaj skarpy; rodzajRzednej Rodzaj rzędnej; poliliniaKierunkowa Linia kierunkowa;
    poczatekGorySkarpy Początek góry skarpy; koniecGorySkarpy Koniec góry skarpy;

    eksploatacja Eksploatacja; wladajacy Władający; idBranzowy Identyfikator branżowy;
    rzednaObiektu Rzędna obiektu; funkcja Funkcja; przebieg Przebieg; typPrzewodu Typ przewodu;
    rodzaj Rodzaj; wiazka Wiązka; srednica Średnica; wymiarPoziomy Wymiar poziomy;
    wymiarPionowy Wymiar pionowy; rodzajUrzadzenia Rodzaj urządzenia; ksztaltUrzadzenia Kształt;
    rodzajSieci Sieć; rzedna Rzędna; rzednaGory Rzędna góry; rzednaDolu Rzędna dołu;

    kodObiektu Kod obiektu; katObrotu Kąt obrotu; parametrPrzeskalowania Przeskalowanie;
    etykieta Etykieta; justyfikacja Justyfikacja; odnosnik Odnośnik;
    obiektPrzedstawiany Obiekt przedstawiany;

    dokument2 Dokument; operatTechniczny2 Operat techniczny;
    podstawaUtworzeniaWersjiObiektu Podstawa utworzenia wersji;
    podstawaUsunieciaObiektu Podstawa usunięcia obiektu;
    idJednostkiEwid Identyfikator jednostki; idObrebu Identyfikator obrębu;
    idDzialki Identyfikator działki; idUzytku Identyfikator użytku; idKonturu Identyfikator konturu;
    idBudynku Identyfikator budynku; idPunktu Identyfikator punktu;
    punktGranicyJednEwid Punkt graniczny; punktGranicyObrebu Punkt graniczny;
    punktGranicyDzialki Punkt graniczny; lokalizacjaObrebu Jednostka ewidencyjna;
    lokalizacjaDzialki Obręb; lokalizacjaUzytku Obręb; lokalizacjaKonturu Obręb;
    dokumentWlasnosci Dokument własności; numerKW Księga wieczysta;
    poleEwidencyjne Pole ewidencyjne; dokladnoscReprezentacjiPola Dokładność zapisu pola;
    klasouzytek Klasoużytek; powierzchnia Powierzchnia; OFU Użytek gruntowy (OFU);
    OZU Użytek klasyfikowany (OZU); OZK Klasa bonitacyjna (OZK);
    JRG2 Jednostka rejestrowa; JRBdlaBudynku Jednostka rejestrowa;
    adresDzialki Adres; adresBudynku Adres; dzialkaZabudowana Działka;
    powZabudowy Powierzchnia zabudowy;
    lacznaPowUzytkowaLokaliWyodrebnionych Powierzchnia lokali wyodrębnionych;
    lacznaPowUzytkowaLokaliNiewyodrebnionych Powierzchnia lokali niewyodrębnionych;
    lacznaPowUzytkowaPomieszczenPrzynaleznych Powierzchnia pomieszczeń przynależnych;
    nazwaMiejscowosci Miejscowość; idMiejscowosci Identyfikator miejscowości; nazwaUlicy Ulica;
    idNazwyUlicy Identyfikator ulicy; numerPorzadkowy Numer porządkowy; numerLokalu Numer lokalu;
    sposobPozyskania Sposób pozyskania; spelnienieWarunkowDokl Wymagana dokładność;
    rodzajStabilizacji Stabilizacja; oznWMaterialeZrodlowym Oznaczenie w materiale źródłowym;
    numerOperatuTechnicznego Numer operatu
""")

_MEASURED = {
    "mm": "srednica wymiarPoziomy wymiarPionowy",
    "m": "rzedna rzednaGory rzednaDolu",
    "ha": "poleEwidencyjne powierzchnia powierzchniaEwidencyjna",
    "m²": """powZabudowy lacznaPowUzytkowaLokaliWyodrebnionych
        lacznaPowUzytkowaLokaliNiewyodrebnionych lacznaPowUzytkowaPomieszczenPrzynaleznych""",
}
UNITS = {name: unit for unit, names in _MEASURED.items() for name in names.split()}
