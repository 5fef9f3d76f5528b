from tests.roles import COUNTY, INSIDE, Route

ROUTES = {
    "rule-help": Route(INSIDE, arguments={"rule": "geometry-type"}),
    "api:rule-profile": Route(INSIDE, COUNTY),
}
