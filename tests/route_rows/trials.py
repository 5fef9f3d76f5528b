from tests.roles import FIRM, INSIDE, LAYERS, Route

ROUTES = {
    **dict.fromkeys(["trial-new", "api:trial-new"], Route(FIRM, FIRM, "deliverable")),
    "api:trial-list": Route(INSIDE),
    **dict.fromkeys(
        ["trial", "trial-remove", "api:trial-detail"]
        + [
            f"{prefix}trial-{name}"
            for prefix in ("", "api:")
            for name in ("findings", "fixed", "contents", "send")
        ],
        Route(FIRM, FIRM, "trial"),
    ),
    **dict.fromkeys(
        ["trial-layer", "api:trial-layer"],
        Route(FIRM, record="trial", arguments=LAYERS[0], variants=LAYERS),
    ),
}
