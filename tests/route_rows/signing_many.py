from tests.roles import INSIDE, MEMBERS, Route

ROUTES = {
    **dict.fromkeys(["documents-sign", "documents-signed"], Route(INSIDE, INSIDE)),
    **dict.fromkeys(["documents-to-sign", "api:to-sign-list", "api:to-sign-file"], Route(INSIDE)),
    **dict.fromkeys(["api:to-sign-sign", "api:to-sign-signed"], Route(MEMBERS, MEMBERS)),
}
