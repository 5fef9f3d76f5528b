"""Help on the rules on whether a delivery is whole, and is the right one."""

from deliverables.checks.help.entry import Help
from formats.messages import msg

HELP: dict[str, Help] = {
    "objects-lost": Help(
        msg(
            "A whole base lacks many objects that the issued data or an earlier round held: over "
            "a fifth of all, or a whole class, or over half of a class and at least 20. Fewer than 5 "
            "objects raise no alarm. Objects that are delivered with koniecObiekt are not lost."
        ),
        msg(
            "PSIP's own judgment. An export of only some layers or sheets is a valid file, so no "
            "other rule would stop it. A person can let it through with a reason."
        ),
        msg(
            "Export the whole base again. Deliver objects that no longer exist with koniecObiekt. "
            "If they are rightly gone, tell the county why: its staff can override the verdict, "
            "and the protocols state the reason."
        ),
    ),
    "delivered-elsewhere": Help(
        msg(
            "Most of these objects were already delivered for another obręb, or these files hold "
            "most of that delivery. Objects are known by their idIIP, or by their class and place, "
            "so the name and the packing of the file make no difference."
        ),
        msg(
            "PSIP's own judgment: one set of objects cannot be the work on two obręby. A person "
            "can let it through with a reason."
        ),
        msg(
            "Send the files of this obręb. If it was the other obręb that got the wrong files, "
            "tell the county."
        ),
    ),
    "outside-obreb": Help(
        msg(
            "The object lies wholly more than 50 m outside the obręb or unit that the files are "
            "for, or 100 m for GESUT. An object that crosses the boundary is in order."
        ),
        msg(
            "The deliverable is ordered for that obręb or unit. The margins are PSIP's own "
            "judgment. A boundary made of parcels may be partial, so against one the rule only warns."
        ),
        msg(
            "Deliver the object with the obręb in which it lies, or correct its coordinates. "
            "If the boundary is wrong, ask the manager to import it again."
        ),
    ),
    "link-to-ended": Help(
        msg(
            "A current object has a link to an object of the issued data that this delivery ends. "
            "If the linking object is the county's and was not delivered, the rule only warns."
        ),
        msg("Once the county takes the delivery in, the link would lead to no current object."),
        msg(
            "Deliver a new version of the linking object without that link, or do not end the "
            "object that it leads to."
        ),
    ),
    "built-up-empty": Help(
        msg(
            "Three or more buildings of EGiB stand within 100 m of one another, and no object was "
            "delivered near them. An object within 50 m always counts as near; one 120 m away never."
        ),
        msg(
            "PSIP's own judgment: where people live there are usually fences, drives and "
            "connections to networks. There may be none, so the rule only warns."
        ),
        msg(
            "Look at the place on the map. Add what was left out, or tell the county that there "
            "is nothing to show there."
        ),
    ),
    "vanished": Help(
        msg(
            "An object of the issued data is missing from a whole base, and was not ended. Only the "
            "delivered bases count, within the contract's area and the deliverable's own obręb. "
            "In a delivery of changes only, nothing vanishes."
        ),
        msg(
            "The data model keeps each object's history: one that ceases to exist gets "
            "koniecObiekt, and is not erased."
        ),
        msg("Restore the object, or deliver it with koniecObiekt."),
    ),
    "changed-without-version": Help(
        msg(
            "The object's attributes or geometry differ from the issued data, but its wersjaId is "
            "the same. The county's system may then pass over the change."
        ),
        msg("In the data model, each change of an object makes a new version of it."),
        msg("End the old version and give the object a new one, or undo the change."),
    ),
}
