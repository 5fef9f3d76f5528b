from tests.roles import AUTHOR, COUNTY, FIRM, NOBODY, Route

ROUTES = {
    **dict.fromkeys(
        ["signature-verify", "api:document-verify"], Route(COUNTY | FIRM, record="document")
    ),
    **dict.fromkeys(
        ["signature-examine", "api:document-examine"], Route(NOBODY, COUNTY | AUTHOR, "document")
    ),
}
