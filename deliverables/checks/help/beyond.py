"""Help on the rules beyond GUGiK's validator: topology, heights, sizes and versions."""

from deliverables.checks.help.entry import Help
from formats.messages import Message, msg

_JUDGMENT = msg("No act asks for this in so many words. It is PSIP's own judgment.")
_TOPOLOGY = msg(
    "Annex 3, § 1(2), of the GESUT regulation of 2015 (Dz.U. 2015 poz. 1938) forbade repeated "
    "vertices, loops, kinks, undershoots and overshoots. It is no longer in force, and the "
    "tolerances are PSIP's own."
)
_DRAWING = msg("The map's symbol cannot be drawn without it. It is PSIP's own judgment.")


def _annex_6(constraint: str) -> Message:
    return msg(
        "Annex 6, part III, of the EGiB regulation (Dz.U. 2024 poz. 219): %(constraint)s.",
        constraint=constraint,
    )


HELP: dict[str, Help] = {
    "network-gap": Help(
        msg(
            "A pipe or cable points at another of its network and ends 1.5 to 50 cm short of it, "
            "with no device there. The network is broken at that place."
        ),
        _TOPOLOGY,
        msg(
            "Snap the end to the other line. If the two really are not connected, ask the county "
            "to accept the warning."
        ),
    ),
    "overshoot": Help(
        msg(
            "A pipe or cable runs 1.5 to 50 cm past another of its network and ends at nothing. "
            "This is usually a slip in tracing."
        ),
        _TOPOLOGY,
        msg(
            "Trim the line to the junction. If the source shows a stub there, ask the county to "
            "accept the warning."
        ),
    ),
    "neighbour-gap": Help(
        msg(
            "A line misses its continuation in a neighbouring obręb's accepted delivery by up to "
            "2 m, or a line of either side ends at the common border and nothing continues it. "
            "Pipes, cables, kerbs, tracks, ditches and barriers are compared, and fences for near "
            "misses."
        ),
        _JUDGMENT,
        msg(
            "Ask the county for the neighbouring data at that place, and end your line exactly "
            "where the neighbour's ends. If the neighbour's line is the wrong one, tell the "
            "county."
        ),
    ),
    "line-overlap": Help(
        msg(
            "Two lines of one class with the same attributes share more than 1 m of their route, "
            "so that stretch is drawn and counted twice."
        ),
        _JUDGMENT,
        msg(
            "Remove the stretch from one of the lines. If two cables really share the route, ask "
            "the county to accept the warning."
        ),
    ),
    "device-off-line": Help(
        msg(
            "A valve or a tee is more than 5 cm from every pipe of its network. Deliveries of "
            "changes only are not checked."
        ),
        msg(
            "Annex 3, § 15(4), of the GESUT regulation of 2015 (Dz.U. 2015 poz. 1938) had lines "
            "run unbroken through their devices. It is no longer in force, and the tolerance is "
            "PSIP's own."
        ),
        msg(
            "Lead the pipe through the device, draw the missing pipe, or correct the device's "
            "network."
        ),
    ),
    "repeated-vertex": Help(
        msg(
            "Two vertices in a row of a line or an outline are less than 5 mm apart. A line only "
            "millimetres long is found too."
        ),
        _TOPOLOGY,
        msg("Remove one of the vertices, or the whole line if it has no others."),
    ),
    "self-crossing": Help(
        msg(
            "A line crosses itself. One that closes, or that ends on itself as a fence may, is "
            "left alone."
        ),
        _TOPOLOGY,
        msg(
            "Put the vertices in their right order. If the loop is real, divide the line into two "
            "objects."
        ),
    ),
    "spike": Help(
        msg(
            "A line turns back on itself at an angle under 2°. In an outline, such a tip counts "
            "only if it is narrower than 50 cm, or 10 cm for land and slopes."
        ),
        _TOPOLOGY,
        msg("Remove the stray vertex. Draw a real branch as a line of its own."),
    ),
    "area-overlap": Help(
        msg(
            "Two parcels, or two buildings of one base, share more than 0.05 m². Slivers under 2 "
            "cm wide and underground buildings are left alone."
        ),
        _JUDGMENT,
        msg("Draw both outlines through the same points along their common edge."),
    ),
    "building-in-egib": Help(
        msg(
            "More than half of a BDOT500 building lies on buildings of EGiB in the same files. "
            "Without those, its extent is compared with the buildings of the project's register."
        ),
        msg(
            "§ 3(1)(1) of the BDOT500 regulation (Dz.U. 2021 poz. 1385): the base holds buildings "
            "that are not shown in EGiB. The share of one half is PSIP's own."
        ),
        msg(
            "Remove the building from BDOT500. If EGiB's outline is the wrong one, report the "
            "discrepancy."
        ),
    ),
    "surface-overlap": Help(
        msg(
            "Roadways, pavements, cycle paths, paved areas or lawns on one level share more than "
            "0.5 m². Slivers under 10 cm wide are left alone."
        ),
        _JUDGMENT,
        msg("Cut one surface out of the other. If one passes above the other, correct its level."),
    ),
    "block-apart": Help(
        msg("A block is more than 5 cm from the building that it links to."),
        _JUDGMENT,
        msg("Link the block to the right building, or correct its outline."),
    ),
    "slope-top": Help(
        msg(
            "The start or the end of a slope's top is not a vertex of its outline, or a levee or "
            "dyke has no top at all."
        ),
        _DRAWING,
        msg(
            "Put poczatekGorySkarpy and koniecGorySkarpy on the vertices where the upper edge "
            "starts and ends."
        ),
    ),
    "wall-direction": Help(
        msg("A retaining wall drawn as an area has no direction line."),
        _DRAWING,
        msg("Add poliliniaKierunkowa, or draw a narrow wall as a line."),
    ),
    "height-value": Help(
        msg(
            "A height point has no height, a height outside −15 to 2,500 m, or its top below its "
            "bottom."
        ),
        _JUDGMENT,
        msg(
            "Enter the heights from the source, in metres. Leave an unknown one out rather than "
            "writing 9999, and remove a point that has none."
        ),
    ),
    "height-outlier": Help(
        msg(
            "A height is more than 9 m above, or below, over three quarters of the heights within "
            "30 m, of which there are at least three. This is usually a wrong digit, a depth, or "
            "a 0 for an unknown height."
        ),
        _JUDGMENT,
        msg(
            "Check the height against its source. If it is right, as on a viaduct, ask the county "
            "to accept the warning."
        ),
    ),
    "height-detached": Help(
        msg(
            "No object links to a height point of GESUT, or the point is more than 5 cm from its "
            "object (1 m, if that is a point)."
        ),
        msg(
            "§ 6 of the GESUT regulation (Dz.U. 2021 poz. 1374): heights are of points that lie "
            "on the objects. The tolerances are PSIP's own."
        ),
        msg(
            "Link the height point from its pipe, cable or device, and put it on that object. "
            "Remove one that belongs to nothing."
        ),
    ),
    "size-range": Help(
        msg(
            "A diameter is outside 1 to 5,000 mm, or a dimension outside 1 to 10,000 mm. A size "
            "of 0 counts as not given."
        ),
        msg(
            "§ 3(4) of the GESUT regulation (Dz.U. 2021 poz. 1374): sizes are given in "
            "millimetres. The limits are PSIP's own."
        ),
        msg("Enter the size in millimetres, or leave it out if it is not known."),
    ),
    "planned-in-use": Help(
        msg("An object of GESUT is only planned, yet it is marked as in use or out of use."),
        msg(
            "§ 5(2) of the GESUT regulation (Dz.U. 2021 poz. 1374): the state of use is recorded "
            "for existing objects."
        ),
        msg("Remove eksploatacja. If the object has been built, mark it as existing."),
    ),
    "no-operat": Help(
        msg(
            "Objects of BDOT500 or GESUT have no numerOperatu, so they cannot be traced to a "
            "material of Annex 4. There is one finding for each class."
        ),
        msg(
            "§ 4(1)(3) of the BDOT500 regulation (Dz.U. 2021 poz. 1385) and § 5(1)(3) of the "
            "GESUT regulation (Dz.U. 2021 poz. 1374) make it an attribute of every object. The "
            "schemas let it be left out."
        ),
        msg(
            "Give each object the number of the operat or document that it comes from. If none is "
            "known, as for objects traced from an old map, ask the county to accept the warning."
        ),
    ),
    "label-orphan": Help(
        msg(
            "A label or symbol is of an object that is neither in the files nor in the issued data."
        ),
        _JUDGMENT,
        msg("Remove the label, or point obiektPrzedstawiany at the present version of its object."),
    ),
    "version-dates": Help(
        msg(
            "Dates are out of order: an end before its start, a version older than its object, "
            "versions that overlap, or a change accepted before it was reported. In EGiB's "
            "schemas up to 1.8, a change's version must also start when the change was accepted."
        ),
        _annex_6("dlaKolejnychWersjiAktualnych, zaleznosciMiedzyAtrybutamiKolejnychWersji"),
        msg("Correct the dates in the program that keeps the base, and export again."),
    ),
    "version-chain": Help(
        msg(
            "An object's versions differ in startObiekt, its koniecObiekt is not the end of its "
            "last version, or there is a gap between two versions. A gap only warns, and so does "
            "any of these outside EGiB of the 2021 model."
        ),
        _annex_6(
            "zaleznosciMiedzyAtrybutamiKolejnychWersji, niezmiennoscStartObiekt, "
            "dlaOstatniejWersjiArchiwalnej"
        ),
        msg(
            "Start each version exactly when the previous one ends, give all the same "
            "startObiekt, and end the last one together with the object."
        ),
    ),
    "future-date": Help(
        msg(
            "A date of an object, a version, a measurement, a change or a document is more than a "
            "day after the check."
        ),
        _JUDGMENT,
        msg(
            "Correct the date. Leave out the end of a version that still lasts, rather than "
            "giving a distant year."
        ),
    ),
    "change-date": Help(
        msg(
            "A current version of an EGiB object does not start when the change that made it was "
            "accepted. Counties' own data often breaks this, so it only warns."
        ),
        _annex_6("atrybutyStartWersjaObiektaEGB_ZMN"),
        msg(
            "Make startWersjaObiekt the same as the change's dataAkceptacjiZmiany, or link the "
            "change that really made the version."
        ),
    ),
    "change-basis": Help(
        msg(
            "A change in EGiB links to neither a document nor an operat. Counties' own data often "
            "breaks this, so it only warns."
        ),
        _annex_6("podstawaPrawnaZmiany"),
        msg("Link the change to the document or the operat on which it was made."),
    ),
    "kw-number": Help(
        msg(
            "The number of an electronic land register (KW) is malformed. Numbers of paper books "
            "are left alone, and the check digit is not verified. In the 2015 model it only "
            "warns."
        ),
        _annex_6("dozwoloneZnakiDlaAtrybutuNumerKW"),
        msg(
            "Write the court's code in capitals, eight digits with their leading zeros, and the "
            "check digit, parted by slashes and without spaces."
        ),
    ),
    "group-members": Help(
        msg(
            "A group of owners has fewer than two members. It only warns if no member is linked "
            "at all, if the one member is a marriage, or in the 2015 model."
        ),
        _annex_6("skladnikiPodmiotuGrupowego"),
        msg("Link all the members, or record a single owner as a person or an institution."),
    ),
    "boundary-point": Help(
        msg(
            "A boundary point is more than 1.5 cm from the boundary of every parcel and obręb in the files. "
            "Its parcel may lie outside an extract, so it only warns. Deliveries of changes only "
            "are not checked."
        ),
        _annex_6("granicaObiektowPow"),
        msg(
            "Lead the parcel's boundary through the point, or end a point that marks no boundary "
            "any more."
        ),
    ),
    "class-contour": Help(
        msg(
            "A contour of a soil class covers more than 10 m² of land that is not classified, "
            "such as a road or built-up land. Strips under 1 m wide are left alone."
        ),
        _annex_6("powiazanieZOFU"),
        msg("Cut that land out of the class contour, or correct its use."),
    ),
}
