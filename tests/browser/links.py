"""Follows the links that the demo offers to a role."""

import re

ROLES = ("contractor", "geodeta", "manager", "staff", "admin", "outsider")


def pages_offered(page, role):
    """Yields the path, kind and HTML of one page of each kind. A link that does not open fails."""
    waiting, offered = ["/"], set()
    while waiting:
        path = waiting.pop()
        kind = re.sub(r"\d+", "n", path)
        if kind in offered or path.startswith("/api/") or path == "/health/":
            continue
        offered.add(kind)
        answer = page.request.get(path)
        assert answer.ok, f"{path} is offered to the {role}, but answers {answer.status}"
        if answer.headers["content-type"].startswith("text/html"):
            html = answer.text()
            waiting += re.findall(r'<a [^>]*href="(/[^"?#]*)', html)
            yield path, kind, html
