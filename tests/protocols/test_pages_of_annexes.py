"""The pages offer what can be done next, and nothing that would be refused."""

from auditlog.models import LogEntry

from config.demo.cadastre import made_up_cadastre
from projects.models import Membership, Obreb
from protocols.services import ownerless


def test_an_issued_protocol_offers_a_new_version_and_no_deletion(world):
    protocol, browser = world.protocol(), world.browser("contractor")
    url = protocol.get_absolute_url()
    assert "Prepare for signing" in browser.get(url).text
    assert 'name="delete"' in browser.get(f"{url}edit/").text
    document = world.issue("contractor", "annex-6", protocol=protocol.pk)
    page = browser.get(url).text
    assert "Prepare a new version" in page
    assert f'Issued as <a href="{document.get_absolute_url()}">' in page
    looks = LogEntry.objects.filter(action=LogEntry.Action.ACCESS)
    before = looks.count()
    assert 'name="delete"' not in browser.get(f"{url}edit/").text
    assert looks.count() == before + 1
    assert "cannot be deleted" in browser.post(f"{url}edit/", {"delete": ""}, follow=True).text


def test_a_protocols_dates_are_written_like_all_others(world):
    protocol = world.protocol()
    page = world.browser("manager").get(protocol.get_absolute_url()).text
    assert f"{protocol.inspected_on:%d.%m.%Y}" in page


def test_an_author_is_not_offered_as_a_co_author(world):
    protocol, browser = world.protocol(), world.browser("contractor")
    url = f"{protocol.get_absolute_url()}authors/"
    assert "Colleague Testowy" in browser.get(url).text
    colleague = Membership.objects.get(user=world.colleague)
    ownerless.add_author(user=world.contractor, protocol=protocol, colleague=colleague)
    assert "nobody else of your firm" in browser.get(url).text


def test_a_refused_comparison_leads_to_another(world):
    url = world.compare("not a register").get_absolute_url()
    assert "Choose other files" in world.browser("contractor").get(url).text
    assert "Choose other files" not in world.browser("manager").get(url).text


def test_a_list_narrowed_to_one_comparison_says_so(world):
    comparison = world.compare(made_up_cadastre())
    url = world.page(f"discrepancies/?first_found={comparison.pk}")
    assert f"first found in comparison {comparison}" in world.browser("staff").get(url).text


def test_a_choice_with_nothing_in_it_says_why(world):
    browser, url = world.browser("staff"), world.page("discrepancies/new/")
    assert "The manager adds" not in browser.get(url).text
    Obreb.objects.all().delete()
    assert "The manager adds" in browser.get(url).text


def test_saved_tolerances_lead_back_to_the_comparisons(world):
    values = {"sliver": "2", "point_error": "0.2"}
    answer = world.browser("staff").post(world.page("comparisons/tolerances/"), values)
    assert answer.url == world.page("comparisons/")


def test_filters_keep_their_words_after_the_apis_schema_is_made(world):
    world.compare(made_up_cadastre(mended=False))
    assert world.browser("staff").get("/api/v1/schema/").status_code == 200
    page = world.browser("staff").get(world.page("discrepancies/")).text
    assert ('name="state"' in page, "---------" in page) == (True, False)
