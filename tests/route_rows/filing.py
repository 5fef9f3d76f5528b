from tests.roles import COUNTY, FIRM, Route

ROUTES = dict.fromkeys(
    ["document-bundle", "api:document-bundle"], Route(COUNTY | FIRM, FIRM, "document")
)
