from tests.roles import CONFIRMED, FIRM, NOBODY, STAFF, Route

ROUTES = {
    **dict.fromkeys(
        ["deliverable-form", "api:deliverable-form"], Route(STAFF, STAFF, "deliverable")
    ),
    **dict.fromkeys(
        ["deliverable-issued-file", "api:deliverable-issued-file"],
        Route(CONFIRMED | FIRM, NOBODY, "deliverable", part="issued"),
    ),
}
