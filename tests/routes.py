"""Who may read and who may write each route."""

import importlib
from pathlib import Path

from config.demo.cadastre import OBREB
from tests.roles import (
    ADMIN,
    ANYONE,
    AUTHOR,
    CONFIRMED,
    COUNTY,
    FIRM,
    FIRMS,
    GEODETA,
    INSIDE,
    LAYERS,
    MEMBERS,
    NOBODY,
    PERIOD,
    SET_UP,
    SIGNED_IN,
    STAFF,
    Route,
)

ROUTES = {
    # Accounts
    "login": Route(ANYONE, ANYONE),
    **dict.fromkeys(["forgotten-password", "health-probe"], Route(ANYONE, ANYONE)),
    **dict.fromkeys(["code", "code-off"], Route(SIGNED_IN, SIGNED_IN)),
    **dict.fromkeys(
        ["health", "account-code", "api:user-second-factor"], Route(ADMIN, ADMIN, "user")
    ),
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
    **dict.fromkeys(
        ["member-confirm", "api:member-confirmation"],
        Route(ADMIN | {"geodeta"}, ADMIN | {"geodeta"}, "unconfirmed"),
    ),
    **dict.fromkeys(["roots", "api:root-list"], Route(ADMIN, ADMIN)),
    **dict.fromkeys(["root-remove", "api:root-detail"], Route(ADMIN, ADMIN, "root")),
    # Scope
    **dict.fromkeys(
        ["scope", "api:scope", "api:scope-row-list", "api:period-list"], Route(INSIDE, COUNTY)
    ),
    **dict.fromkeys(
        ["scope-assumptions", "scope-row-new", "period-new"],
        Route(COUNTY, COUNTY, arguments={"table": 4}),
    ),
    **{f"{part}-edit": Route(COUNTY, COUNTY, part) for part in ("scope-row", "period")},
    **{f"api:{part}-detail": Route(MEMBERS, COUNTY, part) for part in ("scope-row", "period")},
    # Documents
    **dict.fromkeys(["verify", "api:verification-list"], Route(SIGNED_IN, SIGNED_IN)),
    **dict.fromkeys(["documents", "api:document-list"], Route(INSIDE, MEMBERS)),
    "document-new": Route(STAFF | FIRMS, STAFF | FIRMS, arguments={"kind": "annex-4"}),
    **dict.fromkeys(
        [
            "document",
            "document-file",
            "document-picture",
            "signature-file",
            "document-issue",
            "document-delete",
        ]
        + [f"api:document-{name}" for name in ("detail", "file", "issue")],
        Route(COUNTY | FIRM, FIRM, "document"),
    ),
    **dict.fromkeys(
        ["document-redraft", "api:document-redraft"], Route(NOBODY, STAFF | FIRM, "document")
    ),
    **{
        f"{prefix}document-{way}": Route(FIRM | {"geodeta"}, FIRM | {"geodeta"}, "document")
        for prefix in ("", "api:")
        for way in ("sign", "signed", "scan")
    },
    **dict.fromkeys(
        ["signature-decide", "api:document-signature"], Route(COUNTY | FIRM, COUNTY, "document")
    ),
    # Inventory and analysis
    "import-new": Route(STAFF, STAFF, arguments={"kind": "inventory"}),
    "api:import-list": Route(NOBODY, STAFF | FIRMS),
    **dict.fromkeys(
        ["import", "api:import-detail", "api:import-apply"], Route({"staff"}, {"staff"}, "import")
    ),
    **dict.fromkeys(
        ["materials", "estimate", "loans", "scans", "analysis"]
        + [
            f"api:{name}"
            for name in (
                "material-list",
                "material-estimate",
                "loan-list",
                "scan-list",
                "analysis-list",
            )
        ],
        Route(INSIDE, STAFF),
    ),
    **dict.fromkeys(
        [
            "material-new",
            "materials-edit",
            "materials-lend",
            "materials-return",
            "scans-upload",
            "scans-match",
        ]
        + [
            f"api:{name}"
            for name in ("material-edit", "material-lend", "material-take-back", "scan-match")
        ],
        Route(STAFF, STAFF),
    ),
    **dict.fromkeys(
        ["material", "api:material-detail", "api:analysis-detail"],
        Route(MEMBERS, STAFF, "material"),
    ),
    **{f"{part}-edit": Route(STAFF, STAFF, part) for part in ("material", "scan")},
    "api:scan-detail": Route(MEMBERS, STAFF, "scan"),
    **dict.fromkeys(
        ["scan-file", "scan-page", "api:scan-file"],
        Route(CONFIRMED | FIRMS, record="scan", arguments={"page": 1}),
    ),
    "analysis-queue": Route(FIRMS | GEODETA),
    "analysis-entry": Route(MEMBERS, FIRMS | GEODETA, "material"),
    "analysis-print": Route(STAFF | FIRMS, STAFF | FIRMS),
    **{
        f"{prefix}analysis-{name}": Route(FIRMS, FIRMS)
        for prefix in ("", "api:")
        for name in ("worksheet", "verdict")
    },
    **dict.fromkeys(["analysis-review", "api:analysis-review"], Route(GEODETA, GEODETA)),
    # Annexes 6 and 7
    **dict.fromkeys(
        [
            "findings",
            "findings-layer",
            "comparisons",
            "protocols",
            "api:finding-list",
            "api:finding-layer",
            "api:comparison-list",
        ],
        Route(INSIDE, STAFF | FIRMS, arguments={"kind": "gpkg"}, variants=LAYERS),
    ),
    "findings-spreadsheet": Route(
        INSIDE, MEMBERS, downloads=({"obreb": OBREB, "contractor": "{contractor}"},)
    ),
    "api:finding-spreadsheet": Route(MEMBERS, query=f"obreb={OBREB}&contractor={{contractor}}"),
    **dict.fromkeys(
        ["finding-new", "findings-resolve", "comparison-new", "api:finding-resolve"],
        Route(STAFF | FIRMS, STAFF | FIRMS),
    ),
    **dict.fromkeys(
        ["finding", "api:finding-detail"], Route(COUNTY | FIRM, STAFF | FIRM, "finding")
    ),
    **dict.fromkeys(
        ["comparison", "api:comparison-detail"], Route(COUNTY | FIRM, record="comparison")
    ),
    **dict.fromkeys(
        ["comparison-file", "api:comparison-file"],
        Route(CONFIRMED | AUTHOR, record="comparison", part="register"),
    ),
    "tolerances": Route(COUNTY, COUNTY),
    **{
        f"{prefix}comparison-{decision}": Route(STAFF, STAFF, "comparison")
        for prefix in ("", "api:")
        for decision in ("confirm", "withdraw")
    },
    **dict.fromkeys(
        ["comparison-confirm", "comparison-withdraw"], Route(STAFF, STAFF, "comparison")
    ),
    **dict.fromkeys(
        ["api:comparison-confirm", "api:comparison-withdraw"], Route(NOBODY, STAFF, "comparison")
    ),
    "api:comparison-tolerances": Route(INSIDE, COUNTY),
    "protocol-new": Route(FIRMS, FIRMS),
    "api:protocol-list": Route(INSIDE, FIRMS),
    **dict.fromkeys(
        ["protocol", "api:protocol-reveal"], Route(COUNTY | FIRM, CONFIRMED | AUTHOR, "protocol")
    ),
    "api:protocol-detail": Route(COUNTY | FIRM, AUTHOR, "protocol"),
    **dict.fromkeys(
        ["protocol-edit", "protocol-author", "declarant-new", "declarant-edit", "attachment-new"]
        + [
            f"api:protocol-{name}" for name in ("authors", "declarants", "declarant", "attachments")
        ],
        Route(AUTHOR, AUTHOR, "protocol", part="declarant"),
    ),
    **dict.fromkeys(
        [
            "protocol-print",
            "attachment",
            "attachment-remove",
            "api:protocol-print",
            "api:protocol-attached",
        ],
        Route(CONFIRMED | AUTHOR, AUTHOR, "protocol", part="attachment"),
    ),
    # Stages, deliverables and status
    **dict.fromkeys(
        [
            "portfolio",
            "notices",
            "notices-read",
            "api:duty-list",
            "api:notice-list",
            "api:notice-read",
            "api:portfolio-list",
        ],
        Route(SIGNED_IN, SIGNED_IN),
    ),
    **dict.fromkeys(["packs", "api:pack-list"], Route(ADMIN, ADMIN)),
    "status-report": Route(
        INSIDE, INSIDE, downloads=(PERIOD | {"kind": "pdf"}, PERIOD | {"kind": "xlsx"})
    ),
    "api:project-report": Route(
        INSIDE, record="project", query="since=2026-01-01&until=2026-02-01&kind=xlsx"
    ),
    **dict.fromkeys(
        [
            "stages",
            "deliverables",
            "defects",
            "api:stage-list",
            "api:deliverable-list",
            "api:round-list",
        ],
        Route(INSIDE, SET_UP),
    ),
    **dict.fromkeys(["stage-new", "stage-edit", "deliverable-new"], Route(SET_UP, SET_UP, "stage")),
    "api:stage-detail": Route(INSIDE, SET_UP, "stage"),
    **dict.fromkeys(["stage-accept", "api:stage-accept"], Route(NOBODY, {"manager"}, "stage")),
    **dict.fromkeys(["rules", "api:rules"], Route(INSIDE, COUNTY)),
    **dict.fromkeys(
        ["deliverable", "deliverable-drop", "api:deliverable-detail"],
        Route(COUNTY | FIRM, {"manager"}, "deliverable"),
    ),
    **dict.fromkeys(
        ["deliverable-submit", "api:deliverable-submit"], Route(FIRM, FIRM, "deliverable")
    ),
    **dict.fromkeys(
        ["deliverable-issued", "api:deliverable-issued"], Route(STAFF, STAFF, "deliverable")
    ),
    "api:defect-list": Route(INSIDE, STAFF),
    **dict.fromkeys(
        ["defect-reply", "api:defect-reply", "api:defect-detail"],
        Route(COUNTY | FIRM, FIRM, "defect"),
    ),
    **dict.fromkeys(["defect-settle", "api:defect-settle"], Route(NOBODY, STAFF, "defect")),
    **dict.fromkeys(
        [
            "round",
            *(f"round-{name}" for name in ("fixed", "files", "file", "paper", "layer", "map")),
        ]
        + [
            f"api:round-{name}"
            for name in ("detail", "findings", "fixed", "file", "paper", "layer", "verify")
        ],
        Route(
            COUNTY | FIRM,
            COUNTY | FIRM,
            "round",
            {"what": "digests", "kind": "geojson"},
            "delivered",
            variants=(*LAYERS, {"what": "receipt"}, {"what": "report"}),
        ),
    ),
    **dict.fromkeys(["round-check", "api:round-check"], Route(NOBODY, STAFF | FIRM, "round")),
    **dict.fromkeys(
        [
            "round-override",
            "round-defect",
            "round-decide",
            "api:round-override",
            "api:round-decide",
        ],
        Route(STAFF, STAFF, "round"),
    ),
    # The bank, calculations and local systems
    **dict.fromkeys(
        [
            "bank",
            "bank-map",
            "local-systems",
            "api:control-point-list",
            "api:control-point-decode",
            "api:local-system-list",
        ],
        Route(INSIDE, STAFF | FIRMS, arguments={"identifier": "5316.125481.140"}),
    ),
    "bank-import": Route(STAFF | FIRMS, STAFF | FIRMS),
    **dict.fromkeys(
        ["control-point", "api:control-point-detail"], Route(MEMBERS, STAFF | FIRMS, "point")
    ),
    **dict.fromkeys(
        ["local-system", "api:local-system-detail", "api:local-system-file"],
        Route(COUNTY | FIRM, STAFF | FIRM, "system"),
    ),
    "converter": Route(INSIDE, INSIDE),
    "api:converter-list": Route(NOBODY, INSIDE),
    **dict.fromkeys(["calculations", "api:calculation-list"], Route(INSIDE)),
    **dict.fromkeys(
        ["calculation-new", "api:calculation-new"],
        Route(FIRMS, FIRMS, arguments={"tool": "drawing"}),
    ),
    **dict.fromkeys(
        ["calculation", "api:calculation-detail"]
        + [
            f"{prefix}calculation-{name}"
            for prefix in ("", "api:")
            for name in ("file", "rerun", "keep")
        ],
        Route(COUNTY | FIRM, FIRM, "calculation", part="typed"),
    ),
    # Exports
    **dict.fromkeys(["exports", "api:export-list"], Route(INSIDE, CONFIRMED)),
    **dict.fromkeys(
        ["export-file", "api:export-detail", "api:export-file"], Route(CONFIRMED, record="export")
    ),
    # Transformations
    **dict.fromkeys(["transformations", "api:transformation-list"], Route(INSIDE, FIRMS)),
    "transformation-new": Route(FIRMS, FIRMS),
    **{
        f"transformation-{name}": Route(FIRM, FIRM, "draft", {"role": "fit"})
        for name in ("edit", "start", "reread")
    },
    **{
        f"transformation-{name}": Route(FIRM, FIRM, "run")
        for name in ("repeat", "exclude", "materials")
    },
    **dict.fromkeys(
        [
            "transformation",
            *(f"transformation-{name}" for name in ("residuals", "points", "file", "input")),
            *(
                f"api:transformation-{name}"
                for name in (
                    "detail",
                    "materials",
                    "start",
                    "rerun",
                    "residuals",
                    "points",
                    "file",
                    "input",
                )
            ),
        ],
        Route(
            COUNTY | FIRM,
            FIRM,
            "run",
            {"what": "archive", "role": "fit"},
            variants=({"what": "report"},),
        ),
    ),
}

for _file in sorted(Path(__file__).with_name("route_rows").glob("*.py")):
    ROUTES |= importlib.import_module(f"tests.route_rows.{_file.stem}").ROUTES
