from tests.roles import ADMIN, INSIDE, Route

ROUTES = {
    "map-print": Route(INSIDE, INSIDE),
    **dict.fromkeys(["backgrounds", "api:background-list"], Route(ADMIN, ADMIN)),
    **dict.fromkeys(
        ["background-edit", "api:background-detail"], Route(ADMIN, ADMIN, "background")
    ),
}
