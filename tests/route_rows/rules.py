from tests.roles import INSIDE, Route

ROUTES = {"rule-help": Route(INSIDE, arguments={"rule": "geometry-type"})}
