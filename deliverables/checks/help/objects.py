"""Help on the rules on single objects: their form, attributes, links and geometry."""

from deliverables.checks.help.entry import Help
from formats.messages import msg

HELP: dict[str, Help] = {
    "base-absent": Help(
        meaning=msg(
            "The files hold no object of the base that this deliverable is for: BDOT500, GESUT or "
            "EGiB."
        ),
        basis=msg("The contract, which says what each deliverable holds."),
        remedy=msg(
            "Check that you chose the right files and the right deliverable. If so, export again "
            "with that base switched on."
        ),
    ),
    "foreign-object": Help(
        meaning=msg(
            "An object's XML namespace is not that of EGiB, BDOT500 or GESUT in the 2015 or 2021 "
            "model. Nothing else about it can be checked, and the county's system may not take it "
            "in."
        ),
        basis=msg("The application schemas of the three bases, each of which has one namespace."),
        remedy=msg(
            "Export only these bases. If every object is reported, correct the xmlns declarations "
            "at the top of the file: they must match to the letter."
        ),
    ),
    "xsd": Help(
        meaning=msg(
            "An object departs from the data model: an attribute is missing, unknown or out of "
            "order, or a value is not of its type or not in its code list."
        ),
        basis=msg(
            "The application schemas that go with the EGiB, BDOT500 and GESUT regulations. GUGiK's "
            "validator checks them too, apart from its own rules."
        ),
        remedy=msg(
            "Correct the attribute that the finding names in your program, and export again. If "
            "one error repeats in every object, check which version of the schema the program "
            "writes."
        ),
    ),
    "xsd-label": Help(
        meaning=msg(
            "A label has a negative katObrotu, or a justyfikacja outside 1–9. It affects only how "
            "the map is drawn."
        ),
        basis=msg(
            "The schemas 1.3tech, which come with GUGiK's validator, forbid these values. The "
            "published schemas 1.3 allow them and real files have them, so this only warns."
        ),
        remedy=msg("Add a full turn to a negative angle, and give a justification from 1 to 9."),
    ),
    "duplicate-id": Help(
        meaning=msg(
            "A gml:id is repeated in a file, one idIIP has two current versions, or two current "
            "parcels, buildings or premises have one number. Links to them are then ambiguous."
        ),
        basis=msg(
            "GML demands that a gml:id be unique in its file. The data model gives an object one "
            "current version, and annex 5 of the EGiB regulation gives it one identifier."
        ),
        remedy=msg(
            "Remove the copy, end the older version with koniecWersjaObiekt, or give the new "
            "object an identifier of its own."
        ),
    ),
    "id-pattern": Help(
        meaning=msg(
            "The identifier of a parcel, building or premises is malformed, does not begin with a "
            "possible TERYT code, or has a building's or premises' number that begins with 0. The "
            "older forms with a sheet or a parcel's number pass."
        ),
        basis=msg("Annex 5 of the EGiB regulation, and GUGiK's validator."),
        remedy=msg(
            "Write it in full: 180404_2.0001.12/3 for a parcel, 180404_2.0001.7_BUD for a "
            "building, and 180404_2.0001.7_BUD.2_LOK for premises."
        ),
    ),
    "dangling-link": Help(
        meaning=msg(
            "A link leads to an object that is neither in the files nor in the issued data, or to "
            "one of the wrong class. A link by URN may name an object that the county holds, so it "
            "only warns, as does a wrong class. A parcel's boundary points are held more "
            "strictly."
        ),
        basis=msg(
            "The data model, which gives each link its class. GUGiK's validator demands that a "
            "parcel's links lead to boundary points in the file."
        ),
        remedy=msg(
            "Export the linked objects too, or point the link at the right one. If the object was "
            "removed, remove or change the link."
        ),
    ),
    "empty-link": Help(
        meaning=msg(
            "A link that the 2021 model requires is written without a target, or a parcel links to "
            "fewer than three boundary points. Extracts leave out the boundary points of an obręb "
            "or unit, so those only warn."
        ),
        basis=msg(
            "The multiplicities of the data model. The schemas accept an empty link, though it "
            "says nothing."
        ),
        remedy=msg(
            "Link the object in your program, such as a block to its building or a parcel to its "
            "register unit, and export both."
        ),
    ),
    "required-attribute": Help(
        meaning=msg(
            "An attribute that the schema leaves optional is needed for this kind of object: a "
            "roadway's level and surface, a pavement's surface, the direction of stairs, the ends "
            "of a slope's top, the shape of a chamber, a manhole or a device drawn as a point, or "
            "the description of a device of kind “u”."
        ),
        basis=msg(
            "GUGiK's validator, and for stairs in EGiB also annex 6 of its regulation. Slopes and "
            "the stairs of BDOT500 are PSIP's own addition: their symbols cannot be drawn "
            "otherwise."
        ),
        remedy=msg(
            "Fill in the attribute that the finding names. A polozenie of 0 means on the ground, "
            "and the shape “n” means not determined."
        ),
    ),
    "dimensions": Help(
        meaning=msg(
            "A sewer, casing or duct has no size, only one of its two dimensions, or dimensions "
            "together with a diameter. A size of 0 counts as none."
        ),
        basis=msg(
            "GUGiK's validator asks for a diameter or both dimensions, but its test misses absent "
            "values, and old maps often give no size. That both are not given at once is PSIP's "
            "own judgment."
        ),
        remedy=msg(
            "Give srednica for a round section, or wymiarPoziomy and wymiarPionowy for any other, "
            "in millimetres. If no source gives the size, tell the county, whose staff can accept "
            "the warning."
        ),
    ),
    "land-use": Help(
        meaning=msg(
            "A land use (OFU), the use that its soil is classed as (OZU) and the soil class (OZK) "
            "do not go together, or a parcel's farm land has OZU without OZK. Ditches on forest "
            "soil are disputed, and only warn."
        ),
        basis=msg("Annex 6 of the EGiB regulation, and GUGiK's validator."),
        remedy=msg(
            "Compare with the classification map. R takes I, II, IIIa, IIIb, IVa, IVb, V, VI or "
            "VIz; Ł, Ps, Ls and Lz take I to VI without letters. Land that is not classified has "
            "OFU alone."
        ),
    ),
    "owner-status": Help(
        meaning=msg("An owner's status code belongs to another type of owner."),
        basis=msg("Annex 6 of the EGiB regulation, and GUGiK's validator."),
        remedy=msg(
            "Correct the code or the owner's type. A natural person has 1, a group 32 or 33, a "
            "marriage 34 or 35, a land community 41, and an institution a code from 3 to 47 other "
            "than 32–35."
        ),
    ),
    "invalid-geometry": Help(
        meaning=msg(
            "An object's geometry is empty or cannot be built, or its outline crosses itself. Its "
            "area, and its place against other objects, are then undefined."
        ),
        basis=msg("GML's definitions of a point, a curve and a surface."),
        remedy=msg(
            "Find the place on the map and redraw the object: close the ring, put its vertices in "
            "order, and keep holes inside the outline."
        ),
    ),
    "old-geometry": Help(
        meaning=msg(
            "The geometry of a version that has ended cannot be built. Today's map is not "
            "affected, but the county's system may stumble on it."
        ),
        basis=msg(
            "PSIP's own judgment. GUGiK's validator leaves ended versions out of its rules by "
            "default."
        ),
        remedy=msg(
            "If the version came so in the issued data, leave it and tell the county. Otherwise "
            "restore its geometry from that data."
        ),
    ),
    "geometry-type": Help(
        meaning=msg(
            "An object is a point, line or area where its kind needs another, such as a weir drawn "
            "as a line. Roads and bridges may be lines or areas. A bridge, a support and a "
            "drainage ditch may not be made of several areas."
        ),
        basis=msg(
            "GUGiK's validator, and for objects attached to buildings in EGiB also annex 6 of its "
            "regulation. For the 2015 model it is PSIP's own judgment."
        ),
        remedy=msg(
            "Redraw the object as the finding says, or correct its kind if that is what is wrong."
        ),
    ),
    "arc-segment": Help(
        meaning=msg("An object's geometry or direction line has an arc or a circle."),
        basis=msg(
            "The schemas allow arcs, but GUGiK's validator rejects them in most classes of the "
            "2021 model. In the other classes, such as OT_Budowle, they only warn."
        ),
        remedy=msg(
            "Replace the arcs with short straight segments. Look for such an option in your "
            "program's export."
        ),
    ),
    "duplicate-geometry": Help(
        meaning=msg(
            "Two objects of one class and kind have the same geometry, and do not differ in "
            "diameter, type of line, height or storey. Usually one thing was entered twice, from "
            "two sources."
        ),
        basis=msg("PSIP's own judgment."),
        remedy=msg(
            "Keep the object from the better source and remove the other. If there really are two, "
            "fill in the attributes that tell them apart."
        ),
    ),
    "unit-borders": Help(
        meaning=msg(
            "Cadastral units of one file overlap, or leave a hole, however small. A hole within a "
            "single unit only warns: real exports have them, and a town may lie inside a rural "
            "commune."
        ),
        basis=msg("GUGiK's validator, which allows no tolerance here."),
        remedy=msg(
            "Build both units' borders from the same boundary points. A sliver within a unit often "
            "comes from a gap between the parcels that it was merged from."
        ),
    ),
    "wrong-zone": Help(
        meaning=msg(
            "An object's coordinates do not fit the system that its srsName names, or the system "
            "is not the project's. Without a project, it is held to the system of most objects."
        ),
        basis=msg(
            "The project's coordinate system. In PL-2000 the first digit of Y is the number of the "
            "zone."
        ),
        remedy=msg(
            "If only the name is wrong, set the right EPSG code in the export: 2176 to 2179 for "
            "zones 5 to 8. Otherwise transform the coordinates."
        ),
    ),
    "swapped-axes": Help(
        meaning=msg(
            "The easting (Y) is written before the northing (X), so the object would land far "
            "outside Poland."
        ),
        basis=msg("The definition of PL-2000, in which X points north and comes first."),
        remedy=msg(
            "Change the order of the axes in your program's export, or in the import that brought "
            "these objects in."
        ),
    ),
    "outside-area": Help(
        meaning=msg(
            "An object lies wholly more than 50 m outside the contract's area. Where no area is "
            "known, a few objects lie some 3 km or more from all the rest."
        ),
        basis=msg("The contract's area. The distances are PSIP's own judgment."),
        remedy=msg(
            "Look for a mistyped digit in the coordinates. If the object belongs to another job, "
            "leave it out of the export."
        ),
    ),
    "operat-unusable": Help(
        meaning=msg("An object cites an operat that the analysis of materials found unusable."),
        basis=msg(
            "The firm's own verdicts in Annex 4 of the contract, except those that the Geodeta "
            "Powiatowy has returned."
        ),
        remedy=msg(
            "Take the object from a usable source and cite that. If the operat was usable after "
            "all, change its verdict in the analysis."
        ),
    ),
    "operat-unknown": Help(
        meaning=msg(
            "Objects cite a number that is neither the identifier nor the KERG number of any "
            "material in the project's inventory. There is one finding for each number."
        ),
        basis=msg("Annex 4 of the contract, which accounts for every material used."),
        remedy=msg("Correct numerOperatu, or ask the county to add the material to the inventory."),
    ),
    "operat-uncited": Help(
        meaning=msg(
            "An operat was found usable, wholly or partly, for this base and place, but no object "
            "cites it. Its content may have been left out."
        ),
        basis=msg(
            "The firm's own verdicts in Annex 4 of the contract, except those that the Geodeta "
            "Powiatowy has returned."
        ),
        remedy=msg(
            "Enter the operat's objects, or fill in numerOperatu on those that came from it. If "
            "later surveys replaced all of it, change its verdict in the analysis."
        ),
    ),
}
