from tests.roles import CONFIRMED, COUNTY, FIRM, INSIDE, LAYERS, NOBODY, STAFF, Route

EXPORTS = {"arguments": {"kind": "gpkg"}, "variants": (*LAYERS, {"kind": "dxf"}, {"kind": "txt"})}

ROUTES = {
    **dict.fromkeys(["defect-layer", "api:defect-layer"], Route(INSIDE, **EXPORTS)),
    "round-defect-layer": Route(COUNTY | FIRM, record="round", **EXPORTS),
    "round-defect-clip": Route(COUNTY | FIRM, record="round", query="pin=5545010+8410010"),
    **dict.fromkeys(["defect-pin", "api:defect-pin"], Route(STAFF, STAFF, "defect")),
    "api:defect-attachments": Route(NOBODY, STAFF | FIRM, "defect"),
    **dict.fromkeys(
        [
            "defect-attachment",
            "defect-attachment-picture",
            "defect-attachment-remove",
            "api:defect-attachment",
        ],
        Route(CONFIRMED | FIRM, STAFF, "defect", part="photo"),
    ),
}
