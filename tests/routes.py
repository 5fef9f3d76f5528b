"""Who may read and who may write each route, and a project that has a record for each."""

from dataclasses import dataclass, field

from core.models import User
from projects.models import Contractor, Membership, Obreb
from projects.services import setup
from tests.samples import BOUNDARY
from tests.world import upload
from transforms.services import runs

ROLES = (
    "contractor",
    "staff",
    "geodeta",
    "manager",
    "colleague",
    "rival",
    "admin",
    "outsider",
    "stranger",
)

NOBODY = frozenset()
ADMIN = frozenset({"admin"})
SET_UP = ADMIN | {"manager"}
FIRM = frozenset({"contractor", "colleague"})
FIRMS = FIRM | {"rival"}
COUNTY = frozenset({"staff", "geodeta", "manager"})
MEMBERS = COUNTY | FIRMS
INSIDE = MEMBERS | ADMIN
SIGNED_IN = INSIDE | {"outsider"}
ANYONE = SIGNED_IN | {"stranger"}

#: Stands in every text that a user can type.
HOSTILE = "<script>alert(1)</script>"


@dataclass(frozen=True)
class Route:
    read: frozenset
    write: frozenset = NOBODY
    #: The key, in what `fill_world` returns, of the record that the address names.
    record: str = ""
    arguments: dict = field(default_factory=dict)


ROUTES = {
    # Accounts
    "login": Route(ANYONE, ANYONE),
    "logout": Route(NOBODY, SIGNED_IN),
    "set-language": Route(ANYONE, ANYONE),
    "set-password": Route(ANYONE, ANYONE, arguments={"uidb64": "MQ", "token": "x"}),
    **dict.fromkeys(
        ["profile", "change-password", "token", "api:me", "api:token"], Route(SIGNED_IN, SIGNED_IN)
    ),
    **dict.fromkeys(["accounts", "account-new", "api:user-list"], Route(ADMIN, ADMIN)),
    **dict.fromkeys(
        ["account-edit", "account-password", "api:user-detail", "api:user-password-link"],
        Route(ADMIN, ADMIN, "user"),
    ),
    **dict.fromkeys(["api:schema", "api:docs"], Route(ANYONE)),
    # Projects
    "home": Route(SIGNED_IN),
    "project-new": Route(ADMIN, ADMIN),
    "api:project-list": Route(SIGNED_IN, ADMIN),
    **dict.fromkeys(
        ["api:project-detail", "api:project-status", "api:project-boundary"],
        Route(INSIDE, SET_UP, "project"),
    ),
    **dict.fromkeys(
        ["project", "boundary-file", "history", "obreby", "members", "api:activity-list"],
        Route(INSIDE),
    ),
    **dict.fromkeys(
        [
            "project-edit",
            "boundary",
            "boundary-remove",
            "obreby-add",
            "unit-new",
            "contractor-new",
            "member-new",
            "member-invite",
        ],
        Route(SET_UP, SET_UP),
    ),
    **dict.fromkeys(
        [
            "api:unit-list",
            "api:obreb-list",
            "api:obreb-bulk",
            "api:contractor-list",
            "api:member-list",
            "api:member-invite",
        ],
        Route(INSIDE, SET_UP),
    ),
    **{
        f"{part}-edit": Route(SET_UP, SET_UP, part)
        for part in ("unit", "obreb", "contractor", "member")
    },
    **{f"api:{part}-detail": Route(INSIDE, SET_UP, part) for part in ("unit", "obreb")},
    **{
        f"api:{part}-detail": Route(INSIDE - {"rival"}, SET_UP, part)
        for part in ("contractor", "member")
    },
    # Transformations
    **dict.fromkeys(["transformations", "api:transformation-list"], Route(INSIDE, FIRMS)),
    "transformation-new": Route(FIRMS, FIRMS),
    **{
        f"transformation-{name}": Route(FIRM, FIRM, "draft", {"role": "fit"})
        for name in ("edit", "start", "reread")
    },
    **{f"transformation-{name}": Route(FIRM, FIRM, "run") for name in ("repeat", "exclude")},
    **dict.fromkeys(
        [
            "transformation",
            *(f"transformation-{name}" for name in ("residuals", "points", "file", "input")),
            *(
                f"api:transformation-{name}"
                for name in ("detail", "start", "rerun", "residuals", "points", "file", "input")
            ),
        ],
        Route(COUNTY | FIRM, FIRM, "run", {"what": "archive", "role": "fit"}),
    ),
}


def fill_world(world):
    values = {"name": HOSTILE, "county": HOSTILE}
    setup.update_project(user=world.manager, project=world.project, values=values)
    world.project = setup.set_boundary(
        user=world.manager, project=world.project, upload=upload("granica", BOUNDARY)
    )
    User.objects.update(last_name=HOSTILE, licence=HOSTILE)
    Obreb.objects.update(name=HOSTILE)
    return {
        "user": world.staff,
        "project": world.project,
        "unit": world.unit,
        "obreb": world.obreb,
        "contractor": world.firm,
        "member": world.contractor.memberships.get(),
        "run": world.run(title=HOSTILE),
        "draft": world.draft(title=HOSTILE),
    }


def grow_world(world, records):
    """More of everything that is listed."""
    for i in range(3):
        firm = Contractor.objects.create(project=world.project, name=f"Firma {i}")
        Membership.objects.create(
            project=world.project,
            user=User.objects.create_user(f"u{i}"),
            role="contractor",
            contractor=firm,
        )
        Obreb.objects.create(project=world.project, unit=world.unit, number=f"010{i}", name="Obręb")
        runs.start(user=world.contractor, run=world.draft())
