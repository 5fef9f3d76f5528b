"""Obręby's boundaries, and starting a project from a file."""

from tests.roles import ADMIN, FIRMS, INSIDE, NOBODY, SET_UP, STAFF, Route

ROUTES = {
    **dict.fromkeys(["project-file", "project-from-file"], Route(ADMIN, ADMIN)),
    **dict.fromkeys(["api:project-file-list", "api:project-file-create"], Route(NOBODY, ADMIN)),
    "obreb-boundary-remove": Route(SET_UP, SET_UP, "obreb"),
    "api:obreb-boundary": Route(INSIDE, SET_UP, "obreb"),
    "api:import-list": Route(NOBODY, STAFF | FIRMS | SET_UP),
}
