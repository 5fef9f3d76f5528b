"""The classes and codes of the 2015 model and of SWDE, as those of 2021.

Where 2021 merged or dropped a kind, the table gives the nearest symbol.
"""


def _codes(text: str) -> dict[str, str]:
    return dict(word.split("=") for word in text.split())


def _kinds(**classes: str) -> dict[str, tuple[str, str]]:
    """By the old code, the new class and code. The old code `*` stands for any."""
    return {old: (name, new) for name, text in classes.items() for old, new in _codes(text).items()}


def _same(name: str) -> tuple[str, dict[str, tuple[str, str]]]:
    return "", {"*": (name, "")}


#: Stands for the class of the devices of the object's own network.
DEVICE = "DEVICE"

#: By 2015 class: the attribute that holds its kind, and what each kind became.
CLASSES_2015: dict[str, tuple[str, dict[str, tuple[str, str]]]] = {
    "BDZ_BudowlaHydrotechniczna": (
        "rodzajBudHydro",
        _kinds(OT_Wody="jazRuchomyLubZastawkaPietrzaca=j jazStaly=j sluza=l zapora=z inna=i"),
    ),
    "BDZ_BudowlaInzynierska": (
        "rodzajBudInz",
        _kinds(OT_Komunikacja="estakada=e kladka=m most=m wiadukt=w inna=i"),
    ),
    "BDZ_BudowlaSportowa": (
        "rodzajBudSport",
        _kinds(
            OT_SportIRekreacja="basen=b bieznia=p kortTenisowy=p placGierZabaw=z placSportowy=p "
            "skoczniaNarciarska=i sztucznyStok=i torSaneczkowy=i torZuzlowy=i inna=i"
        ),
    ),
    "BDZ_WysokaBudowlaTechniczna": (
        "rodzajBudTechn",
        _kinds(
            OT_Budowle="chlodniaKominowa=k kominPrzemyslowy=o wiezaCisnien=c "
            "wiezaPrzeciwpozarowa=z wiezaSzybuKopalnianego=s wiezaWidokowa=w inna=i"
        ),
    ),
    "BDZ_ZbiornikTechniczny": ("rodzajZbiornika", _kinds(OT_Budowle="*=b")),
    "BDZ_UmocnienieDrogoweKolejoweLubWodne": (
        "rodzajUmocn",
        _kinds(OT_Wody="ostroga=t", OT_Budowle="scianaOporowa=n"),
    ),
    "BDZ_BudowlaZiemna": (
        "rodzajBudZiemn",
        _kinds(
            OT_Skarpa="nasyp=k wykop=k skarpaNieumocniona=k skarpaUmocniona=u inna=k",
            OT_Wody="grobla=g walPrzeciwpowodziowy=w",
        ),
    ),
    "BDZ_UrzadzenieTransportowe": (
        "rodzajUrzTransp",
        _kinds(
            OT_Komunikacja="kolejLinowa=l suwnica=i tasmociag=i inne=i",
            OT_Wody="odbojLubDalba=i poler=i",
            OT_SportIRekreacja="wyciagNarciarski=w",
        ),
    ),
    "BDZ_InnaBudowla": (
        "rodzajBudInn",
        _kinds(
            OT_Budowle="estrada=i murekOporowy=n podpora=d reklamaLubTablicaInformacyjna=i "
            "smietnik=m trybuna=i wiataPrzystankowa=a inna=i",
            OT_Komunikacja="peron=n przepust=z rampa=a",
        ),
    ),
    "BDZ_ObiektZwiazanyZKomunikacja": (
        "rodzajObKomun",
        _kinds(
            OT_Komunikacja="barieraDrogowaOchronna=b ekranAkustyczny=y "
            "schodyWCiaguKomunikacyjnym=s",
            OT_Ogrodzenia="brama=b furtka=f ogrodzenieTrwale=o",
        ),
    ),
    "BDZ_Tor": ("rodzajTor", _kinds(OT_Komunikacja="*=t")),
    "BDZ_Przeprawa": ("rodzajPrzepr", _kinds(OT_Komunikacja="*=i")),
    "BDZ_Kraweznik": ("", _kinds(OT_Komunikacja="*=k")),
    "BDZ_Jezdnia": ("", _kinds(OT_Komunikacja="*=j")),
    "BDZ_Plac": ("", _kinds(OT_Komunikacja="*=u")),
    "BDZ_CiagRuchuPieszegoIRowerowego": ("rodzajCiagu", _kinds(OT_Komunikacja="*=c")),
    "BDZ_Ulica": _same("BDZ_Ulica"),
    "BDZ_Row": (
        "rodzajRowu",
        _kinds(
            OT_Wody="rowMelioracyjny=m obszarObjetyDrenowaniem=i", OT_Komunikacja="rowPrzydrozny=r"
        ),
    ),
    "BDZ_TerenLesnyZadrzewionyLubZakrzewiony": (
        "rodzajTerLesn",
        _kinds(
            OT_ZagospodarowanieTerenu="lasIglasty=z lasLisciasty=z lasMieszany=z zadrzewienie=k "
            "zakrzewienie=k"
        ),
    ),
    "BDZ_TerenUprawTrwalychITrawnik": (
        "rodzajUpraw",
        _kinds(OT_ZagospodarowanieTerenu="ogrodDzialkowy=i uprawaSadownicza=k trawnik=t"),
    ),
    "BDZ_WodaPowierzchniowa": (
        "rodzajWodyPow",
        _kinds(OT_Wody="wodaMorska=s wodaPlynaca=p wodaStojaca=s wodaWUrzadzeniuWodnym=s"),
    ),
    "BDZ_Cmentarz": ("rodzajCment", _kinds(OT_ZagospodarowanieTerenu="*=c")),
    "BDZ_ObiektPrzyrodniczy": (
        "rodzajObPrzyrodn",
        _kinds(
            OT_ZagospodarowanieTerenu="drzewoIglaste=g drzewoLisciaste=l inny=i",
            OT_Wody="wodospad=i zrodlo=i",
        ),
    ),
    "BDZ_Mokradlo": ("rodzajMokradla", _kinds(OT_ZagospodarowanieTerenu="*=i")),
    "BDZ_Szuwary": ("", _kinds(OT_ZagospodarowanieTerenu="*=i")),
    "BDZ_ObiektOZnaczeniuOrientacyjnymWTerenie": (
        "rodzajObOrient",
        _kinds(
            OT_Budowle="figuraKapliczkaKrzyzPrzydrozny=f fontanna=t murHistoryczny=r pomnik=p "
            "ruinaZabytkowa=r inny=i",
            OT_Wody="pomostLubMolo=o",
        ),
    ),
    "BDZ_PunktOOkreslonejWysokosci": (
        "rodzajPunktu",
        _kinds(OT_Rzedna="punktWysokosciowyNaturalny=n punktWysokosciowySztuczny=s"),
    ),
    "GES_PunktOOkreslonejWysokosci": _same("GES_Rzedna"),
    "GES_KorytarzPrzesylowy": ("", {}),
    "GES_PrzewodBenzynowy": _same("GES_PrzewodSpecjalny"),
    "GES_PrzewodNaftowy": _same("GES_PrzewodSpecjalny"),
    "GES_PrzewodInny": _same("GES_PrzewodSpecjalny"),
    "GES_Przewod": _same("GES_PrzewodNiezidentyfikowany"),
    "GES_ObudowaPrzewodu": (
        "obudowa",
        _kinds(
            GES_UrzadzeniaTowarzyszczaceLiniowe="kanalizacjaKablowa=l kanalCieplowniczy=l "
            "kanalTechnologiczny=l ruraOchronna=o rurociagTelekomunikacyjny=o inna=o"
        ),
    ),
    "GES_BudowlaPodziemna": (
        "rodzajBudowli",
        _kinds(
            GES_InneUrzadzeniaTowarzyszace="komoraPodziemna=k przejsciePodziemne=b tunelDrogowy=b "
            "tunelKolejowy=b tunelMetra=b tunelTramwajowy=b inna=b",
            GES_UrzadzeniaSiecKanalizacyjna="osadnik=m",
        ),
    ),
    "GES_UrzadzenieTechniczneZwiazaneZSiecia": (
        "rodzajUrzadz",
        _kinds(
            GES_UrzadzeniaSiecWodociagowa="hydrant=h hydrofornia=r studnia=s studniaGlebinowa=g "
            "zdrojUliczny=d",
            GES_UrzadzeniaSiecKanalizacyjna="kratkaSciekowa=k odwodnienieLiniowe=l "
            "osadnikKanalizacjiLokalnej=m przepompownia=n wylotKanalu=e",
            GES_UrzadzeniaSiecElektroenergetyczna="slupowaStacjaTransformatorowa=t "
            "stacjaTransformatorowa=t szafaElektroenergetyczna=s sygnalizatorSwietlny=u",
            GES_UrzadzeniaSiecGazowa="stacjaGazowa=n szafaGazowa=s",
            GES_UrzadzeniaSiecTelekomunikacyjna="kontenerTelekomunikacyjny=s "
            "slupekTelekomunikacyjny=k szafaTelekomunikacyjna=s",
            GES_UrzadzeniaTechniczneSieciSpecjalnej="dystrybutorPaliw=u",
            GES_InneUrzadzeniaTowarzyszace="wlaz=w studzienka=w",
            GES_UrzadzenieNiezidentyfikowane="niezidentyfikowane=",
            DEVICE="trojnik=u wywietrznik=u zasuwaLubZawor=u zbiornik=u zlaczeKablowe=u inne=u",
        ),
    ),
    "GES_SlupIMaszt": (
        "rodzajSlup",
        _kinds(
            GES_UrzadzeniaSiecElektroenergetyczna="latarnia=o masztOswietleniowy=m "
            "turbinaWiatrowa=a",
            GES_UrzadzeniaSiecTelekomunikacyjna="masztTelekomunikacyjny=w wiezaTelekomunikacyjna=w",
            GES_InneUrzadzeniaTowarzyszace="slup=p slupLaczony=p slupKratowy=p inny=p "
            "slupTrakcjiKolejowej=y slupTrakcjiTramwajowej=y slupTrakcjiTrolejbusowej=y",
        ),
    ),
    "EGB_BlokBudynku": ("rodzajBloku", _kinds(EGB_BlokBudynku="1=n 2=p 3=l 4=a 5=z 6=y")),
    "EGB_ObiektTrwaleZwiazanyZBudynkiem": (
        "rodzajObiektuZwiazanegoZBudynkiem",
        _kinds(
            EGB_ObiektTrwaleZwiazanyZBudynkiem="1=t 2=w 3=i 4=s 5=o 6=r 7=j 8=d", OT_Budowle="9=i"
        ),
    ),
    "EGB_Adres": _same("EGB_AdresNieruchomosci"),
}

#: 2015's devices that have a kind of their own in some networks.
KINDS_IN_NETWORK = {
    ("studzienka", "k"): "s",
    ("zbiornik", "g"): "v",
    **{("zasuwaLubZawor", letter): "w" for letter in "wkgc"},
}

#: The kinds of pipe that 2021 tells by `typPrzewodu`.
SPECIAL_PIPES = _codes("GES_PrzewodBenzynowy=b GES_PrzewodNaftowy=n GES_PrzewodInny=i")

#: By 2015 attribute: its 2021 name, and its codes. A code that is not listed stays as it is.
ATTRIBUTES_2015 = {
    old: (new, _codes(codes))
    for old, new, codes in (
        (
            "zrodlo",
            "zrodlo",
            "pomiarNaOsnowe=O pomiarWykrywaczemPrzewodow=A digitalizacjaIWektoryzacja=D "
            "fotogrametria=F pomiarWOparciuOElementyMapy=M daneBranzowe=B inne=I nieokreslone=X "
            "niepoprawne=X dokumentacjaZNarady=K pozwolenieNaBudowe=I zgloszenieBudowy=I "
            "dokumentacjaZWytyczenia=I",
        ),
        (
            "materialNaw",
            "rodzajNawierzchni",
            "beton=bt bruk=kb gruntNaturalny=gr klinkier=kb kostkaKamienna=kb "
            "kostkaPrefabrykowana=kb masaBitumiczna=mb plytyBetonowe=pb "
            "stabilizowanaZwiremLubZuzlem=zw tluczen=zw zwir=zw inny=i",
        ),
        (
            "poziom",
            "polozenie",
            "drugiPoziomPodPowierzchniaGruntu=-1 pierwszyPoziomPodPowierzchniaGruntu=-1 "
            "naPowierzchniGruntu=0 pierwszyPoziomPonadPowierzchniaGruntu=1 "
            "drugiPoziomPonadPowierzchniaGruntu=2 trzeciPoziomPonadPowierzchniaGruntu=3 "
            "czwartyPoziomPonadPowierzchniaGruntu=4",
        ),
        ("nazwa", "nazwaWlasna", ""),
        ("idMaterialu", "numerOperatu", ""),
        ("istnienie", "status", "istniejacy=i projektowany=p wBudowie=p"),
        ("eksploatacja", "eksploatacja", "czynny=c nieczynny=n"),
        ("funkcja", "funkcja", "przesylowy=g rozdzielczy=g przylacze=p inny=g"),
        ("przebieg", "przebieg", "nadziemny=n naziemny=z podziemny=p"),
        (
            "ksztaltUrzadz",
            "ksztaltUrzadzenia",
            "kwadratowy=k okragly=o prostokatny=p owalny=w inny=n",
        ),
        (
            "rodzajSieci",
            "rodzajSieci",
            "benzynowy=s cieplowniczy=c elektroenergetyczny=e gazowy=g kanalizacyjny=k naftowy=s "
            "telekomunikacyjny=t wodociagowy=w niezidentyfikowany=x inny=s",
        ),
        ("typCiep", "typPrzewodu", "wysokiParametr=w niskiParametr=n"),
        (
            "typElektr",
            "typPrzewodu",
            "najwyzszegoNapiecia=ww wysokiegoNapiecia=w sredniegoNapiecia=s niskiegoNapiecia=n",
        ),
        (
            "typGaz",
            "typPrzewodu",
            "wysokiegoCisnienia=w podwyzszonegoSredniegoCisnienia=p sredniegoCisnienia=s "
            "niskiegoCisnienia=n",
        ),
        (
            "typKanal",
            "typPrzewodu",
            "deszczowy=d lokalny=l ogolnosplawny=o przemyslowy=p sanitarny=s",
        ),
        ("typWodoc", "typPrzewodu", "ogolny=o lokalny=l"),
        ("tloczny", "rodzaj", "true=t 1=t false=g 0=g"),
        (
            "rodzajWgKST",
            "rodzajWgKST",
            "101=p 102=t 103=h 104=s 105=b 106=z 107=k 108=g 109=i 110=m",
        ),
        ("statusBudynku", "status", "1=i 2=b 3=i 4=b"),
        ("kodStabilizacji", "rodzajStabilizacji", ""),
        ("powierzchniaEwidencyjna", "poleEwidencyjne", ""),
        ("informacjaODokladnReprezentacjiPola", "dokladnoscReprezentacjiPola", ""),
        ("miejscowosc", "nazwaMiejscowosci", ""),
        ("ulica", "nazwaUlicy", ""),
    )
}

#: By SWDE's kind of record: its 2021 class, and the 2021 names of the fields that are read.
SWDE_RECORDS = {
    kind: (name, _codes(fields))
    for kind, name, fields in (
        ("JEW", "EGB_JednostkaEwidencyjna", "G5IDJ=idJednostkiEwid G5NAZ=nazwaWlasna"),
        ("OBR", "EGB_ObrebEwidencyjny", "G5NRO=idObrebu G5NAZ=nazwaWlasna"),
        (
            "DZE",
            "EGB_DzialkaEwidencyjna",
            "G5IDD=idDzialki G5PEW=poleEwidencyjne G5DZP=dokladnoscReprezentacjiPola",
        ),
        (
            "BUD",
            "EGB_Budynek",
            "G5IDB=idBudynku G5FUZ=rodzajWgKST G5PEW=powZabudowy "
            "G5LKN=liczbaKondygnacjiNadziemnych G5LKP=liczbaKondygnacjiPodziemnych",
        ),
        ("UZG", "EGB_KonturUzytkuGruntowego", "G5IDT=idUzytku G5OFU=OFU"),
        ("KKL", "EGB_KonturKlasyfikacyjny", "G5IDK=idKonturu G5OZU=OZU G5OZK=OZK"),
        (
            "PZG",
            "EGB_PunktGraniczny",
            "G5NRP=idPunktu G5OZR=oznWMaterialeZrodlowym G5STB=rodzajStabilizacji",
        ),
    )
}
#: G5FUZ, a building's function, as the letter of its kind.
SWDE_FUNCTIONS = _codes("1=m 2=p 3=t 4=h 5=s 6=b 7=z 8=k 9=g 10=i")
