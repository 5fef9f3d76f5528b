from tests.roles import COUNTY, FIRM, STAFF, Route

ROUTES = {
    **dict.fromkeys(
        ["round-contents", "api:round-contents", "api:round-warning-decisions"],
        Route(COUNTY | FIRM, record="round"),
    ),
    **dict.fromkeys(
        [
            f"{prefix}round-{name}"
            for prefix in ("", "api:")
            for name in ("accept-warnings", "withdraw-acceptance")
        ],
        Route(STAFF, STAFF, "round"),
    ),
}
