"""The parts that all pages share."""

from django.utils.safestring import mark_safe

from core.templatetags.psip import unbroken


def test_a_heading_keeps_its_hyphenated_words_whole_and_stays_text():
    assert unbroken("<b> G-2 control-point") == (
        '&lt;b&gt; <span class="nowrap">G-2</span> control-point'
    )
    assert unbroken(mark_safe('<input id="a-b">')) == '<input id="a-b">'


def test_cancel_is_offered_only_where_it_leads_elsewhere(world):
    client = world.browser("staff")
    assert ">Cancel<" not in client.get("/account/").text
    assert ">Cancel<" in client.get("/account/password/").text


def test_the_apis_reference_has_a_language_and_a_way_back(world):
    page = world.browser("stranger").get("/api/v1/docs/").text
    assert ('<html lang="en">' in page, "Back to PSIP" in page) == (True, True)
