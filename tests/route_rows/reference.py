from tests.roles import ADMIN, Route

ROUTES = {
    **dict.fromkeys(["reference", "api:reference-list", "api:reference-change-list"], Route(ADMIN)),
    **{
        f"{prefix}reference-{name}": Route(ADMIN, ADMIN, arguments={"kind": "schemas"})
        for prefix in ("", "api:")
        for name in ("add", "download", "remove")
    },
}
