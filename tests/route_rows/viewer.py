from tests.roles import COUNTY, FIRM, INSIDE, Route

ROUTES = {
    "map": Route(INSIDE, INSIDE),
    "map-tile": Route(INSIDE, query="scenes=latest&zoom=-10&x=16&y=-11"),
    "map-legend": Route(INSIDE, query="scenes=latest"),
    **dict.fromkeys(
        ["map-marks", "map-list", "map-item"],
        Route(INSIDE, query="scenes=latest&list=objects&position=0"),
    ),
    "round": Route(COUNTY | FIRM, COUNTY | FIRM, "round"),
    **dict.fromkeys(["round-findings", "api:round-changes"], Route(COUNTY | FIRM, record="round")),
}
