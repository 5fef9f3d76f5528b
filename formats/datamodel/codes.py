"""The code lists of the 2021 model: each code and its Polish name."""

from formats.datamodel.model import pairs

_SOURCES = """O pomiar bezpośredni; D wektoryzacja; F pomiar fotogrametryczny;
    M pomiar w oparciu o szczegóły terenowe; I inne; X nieokreślone"""
_DEVICE = "u urządzenie techniczne"
_VALVE = "w zasuwa lub zawór"

_LISTS = {
    # Buildings, in EGiB and in BDOT500
    "kst": """m mieszkalny; g produkcyjny, usługowy lub gospodarczy dla rolnictwa;
        t transportu i łączności; k oświaty, nauki i kultury lub sportowy;
        z szpitala lub opieki zdrowotnej; b biurowy; h handlowo-usługowy; p przemysłowy;
        s zbiornik, silos lub budynek magazynowy; i inny niemieszkalny""",
    "building_status": "i istniejący; b w budowie",
    "block": """n kondygnacje nadziemne; p kondygnacje podziemne; l łącznik; a nawis;
        z przejazd przez budynek; y inny blok budynku""",
    "attached": """t taras; w weranda lub ganek; i wiatrołap; s schody; r rampa; o podpora;
        j wjazd do podziemia; d podjazd dla osób niepełnosprawnych""",
    # BDOT500
    "source": _SOURCES,
    "structure": """k chłodnia kominowa; o komin przemysłowy; c wieża ciśnień;
        z wieża przeciwpożarowa; s wieża szybu kopalnianego; w wieża widokowa;
        b zbiornik lub silos; a wiata; m śmietnik; f figura, kapliczka lub krzyż przydrożny;
        t fontanna; p pomnik; r ruina zabytkowa; n ściana oporowa; d podpora; i inna budowla""",
    "fence": "o ogrodzenie trwałe; b brama; f furtka",
    "transport": """j jezdnia; k krawężnik; c chodnik; g droga dla rowerów; u obszar utwardzony;
        r rów przydrożny; s schody w ciągu komunikacyjnym; m most; z przepust; w wiadukt;
        e estakada; b bariera ochronna; y ekran akustyczny; t tor; n peron; a rampa;
        l kolej linowa; i inny obiekt komunikacyjny""",
    "surface": """mb masa bitumiczna; kb kostka brukowa; pb płyty betonowe; bt beton;
        zw żwir lub tłuczeń; gr grunt naturalny; i inna""",
    "level": """-1 pod powierzchnią gruntu; 0 na powierzchni gruntu; 1 nad gruntem, poziom 1;
        2 nad gruntem, poziom 2; 3 nad gruntem, poziom 3; 4 nad gruntem, poziom 4""",
    "sport": """b basen odkryty; p plac sportowy; z plac gier i zabaw; w wyciąg narciarski;
        i inny obiekt sportowy""",
    "cover": """z teren zalesiony; k zadrzewienie lub zakrzewienie; c cmentarz; t trawnik;
        l drzewo liściaste; g drzewo iglaste; i inne zagospodarowanie terenu""",
    "water": """p woda płynąca; s woda stojąca; w wał przeciwpowodziowy; m rów melioracyjny; j jaz;
        l śluza; g grobla; z zapora; t ostroga; o pomost lub molo; i inny obiekt wodny""",
    "slope": "u skarpa umocniona; k skarpa nieumocniona",
    "height": "n rzędna naturalna; s rzędna sztuczna",
    # GESUT
    "network_source": f"""{_SOURCES}; A pomiar wykrywaczem przewodów; B dane branżowe;
        K dokumentacja z narady koordynacyjnej""",
    "status": "i istniejący; p projektowany",
    "use": "c czynny; n nieczynny",
    "function": "g główny; p przyłącze",
    "course": "p podziemny; z naziemny; n nadziemny",
    "shape": "o okrągły; k kwadratowy; p prostokątny; w owalny; n nieokreślony",
    "network": """w wodociągowa; k kanalizacyjna; e elektroenergetyczna; g gazowa; c ciepłownicza;
        t telekomunikacyjna; s specjalna; x niezidentyfikowana""",
    "casing": "l kanał technologiczny; o obudowa ochronna",
    "accompanying": """k komora podziemna; w właz do komory lub kanału;
        p słup przewodów napowietrznych; y słup trakcyjny; n podpora przewodów;
        b budowla podziemna""",
    "water_type": "o ogólny; l lokalny",
    "sewer_type": "o ogólnospławny; d deszczowy; s sanitarny; p przemysłowy; l lokalny",
    "sewer_flow": "g grawitacyjna; t tłoczna",
    "voltage": """ww najwyższego napięcia; w wysokiego napięcia; s średniego napięcia;
        n niskiego napięcia""",
    "pressure": """w wysokiego ciśnienia; p podwyższonego średniego ciśnienia;
        s średniego ciśnienia; n niskiego ciśnienia""",
    "heat_type": "w wysokiego parametru; n niskiego parametru",
    "telecom_type": "s światłowód; i inny",
    "special_type": "b benzynowy; n naftowy; i inny",
    "water_device": f"""{_DEVICE}; {_VALVE}; r hydrofornia; h hydrant; d zdrój uliczny; s studnia;
        g studnia głębinowa""",
    "sewer_device": f"""{_DEVICE}; {_VALVE}; s studnia kanalizacyjna; k kratka ściekowa;
        l odwodnienie liniowe; m osadnik lub szambo; d przydomowa oczyszczalnia ścieków;
        e wylot kanału; n przepompownia""",
    "power_device": f"""{_DEVICE}; s szafa lub kontener elektroenergetyczny;
        t stacja transformatorowa; o latarnia; m maszt oświetleniowy; a turbina wiatrowa;
        l stacja ładowania pojazdów elektrycznych""",
    "gas_device": f"""{_DEVICE}; {_VALVE}; s szafa lub kontener gazowy; n stacja gazowa;
        v zbiornik gazu""",
    "heat_device": f"{_DEVICE}; {_VALVE}",
    "telecom_device": f"""{_DEVICE}; s szafa lub kontener telekomunikacyjny;
        w wieża telekomunikacyjna; k słupek telekomunikacyjny""",
    "special_device": _DEVICE,
    # EGiB
    "area_precision": "1 do metra kwadratowego; 2 do ara",
    "land_use": """R grunty orne; S sady; Ł łąki trwałe; Ps pastwiska trwałe;
        Br grunty rolne zabudowane; Wsr grunty pod stawami; W grunty pod rowami;
        Lzr grunty zadrzewione i zakrzewione na użytkach rolnych; Ls lasy;
        Lz grunty zadrzewione i zakrzewione; B tereny mieszkaniowe; Ba tereny przemysłowe;
        Bi inne tereny zabudowane; Bp zurbanizowane tereny niezabudowane lub w trakcie zabudowy;
        Bz tereny rekreacyjno-wypoczynkowe; K użytki kopalne; dr drogi; Tk tereny kolejowe;
        Ti inne tereny komunikacyjne; Tp grunty pod budowę dróg publicznych lub linii kolejowych;
        N nieużytki; Wp grunty pod wodami płynącymi; Ws grunty pod wodami stojącymi;
        Wm grunty pod morskimi wodami wewnętrznymi; Tr tereny różne""",
    "classed_use": """R grunty orne; Ł łąki trwałe; Ps pastwiska trwałe; Ls lasy;
        Lz grunty zadrzewione i zakrzewione; N nieużytki""",
    "soil_class": """I I; II II; III III; IIIa IIIa; IIIb IIIb; IV IV; IVa IVa; IVb IVb; V V; VI VI;
        VIz VIz""",
    "established": "1 ustalony; 2 nieustalony",
    "accurate": "1 spełnia; 2 nie spełnia",
    "marking": """1 brak informacji; 2 niestabilizowany; 3 znak naziemny;
        4 znak naziemny i podziemny; 5 znak podziemny; 6 szczegół terenowy""",
}
CODE_LISTS = {name: pairs(table) for name, table in _LISTS.items()}
