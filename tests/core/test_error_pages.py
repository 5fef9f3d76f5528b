"""Each error page says what to do next."""


def test_an_unknown_host_name_points_at_the_setting(client, db):
    answer = client.get("/login/", headers={"Host": "psip.example.org"})
    assert (answer.status_code, "PSIP_HOSTS" in answer.text) == (400, True)
    assert 'class="button"' not in answer.text  # The start page would be refused as well.


def test_a_buttons_address_opened_after_signing_in_again(world):
    answer = world.browser("staff").get("/notices/read/")
    assert (answer.status_code, answer["Allow"]) == (405, "POST, OPTIONS")
    assert "press the button once more" in answer.text


def test_a_browser_gets_a_page_for_an_upload_over_the_limit(world):
    answer = world.browser("staff").post(
        "/verify/", CONTENT_LENGTH="3000000000", headers={"Accept": "text/html"}
    )
    assert (answer.status_code, answer["Content-Type"]) == (413, "text/html; charset=utf-8")
    assert "over the limit of 2 GB" in answer.text
    assert "send fewer or smaller files" in answer.text


def test_a_refusal_in_a_project_names_the_role_and_leads_back(world):
    page = world.browser("contractor").get(world.page("documents/new/annex-2/")).text
    assert "Your role in this project: Contractor." in page
    assert f'href="{world.page()}">Back to the project' in page
    page = world.browser("manager").get(world.page("documents/new/annex-5/")).text
    assert "for another member of the project" in page


def test_an_administrators_page_sends_nobody_to_a_projects_manager(world):
    page = world.browser("staff").get("/people/").text
    assert ("only an administrator" in page, "manager" in page) == (True, False)


def test_a_missing_page_leads_back_only_to_a_project_that_one_may_see(world):
    missing = world.page("documents/999/")
    assert "Back to the project" in world.browser("staff").get(missing).text
    assert "Back to the project" not in world.browser("outsider").get(missing).text


def test_the_address_of_signing_out_is_no_blank_page(world):
    answer = world.browser("staff").get("/logout/")
    assert (answer.status_code, "belongs to a button" in answer.text) == (405, True)
