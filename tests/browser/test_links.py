import pytest

from tests.browser.links import ROLES, pages_offered


@pytest.mark.postgresql  # On SQLite, test_every_page.py follows the same links.
@pytest.mark.parametrize("language", ["pl", "en"])
def test_every_link_offered_to_a_role_opens(sign_in, demo, language):
    kinds = set()
    for role in ROLES:
        page = sign_in(role, at="/")
        page.context.add_cookies([{"name": "django_language", "value": language, "url": demo.url}])
        kinds |= {kind for _, kind, _ in pages_offered(page, role)}
    assert len(kinds) > 100
