"""Follows the links of the demo as each role, and looks at each kind of page once."""

import re

import pytest

TABLET, DESKTOP = {"width": 768, "height": 1024}, {"width": 1366, "height": 768}


@pytest.mark.parametrize(
    ("roles", "language"), [(("contractor", "manager"), "pl"), (("geodeta", "admin"), "en")]
)
def test_each_page_is_accessible_and_fits_a_tablet(sign_in, accessible, demo, roles, language):
    seen = set()
    for role in roles:
        page, waiting, offered = sign_in(role), ["/"], set()
        page.context.add_cookies([{"name": "django_language", "value": language, "url": demo.url}])
        while waiting:
            path = waiting.pop()
            kind = re.sub(r"\d+", "n", path)
            if kind in offered or path.startswith("/api/") or path == "/health/":
                continue
            offered.add(kind)
            answer = page.request.get(path)
            assert answer.ok, f"{path} is offered to the {role}, but answers {answer.status}"
            if not answer.headers["content-type"].startswith("text/html"):
                continue
            waiting += re.findall(r'<a [^>]*href="(/[^"?#]*)', answer.text())
            if kind not in seen:
                seen.add(kind)
                page.set_viewport_size(TABLET)
                page.goto(path)
                assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
                page.set_viewport_size(DESKTOP)
                accessible(page)
    assert len(seen) > 50
