"""Each error page says what to do next."""


def test_an_unknown_host_name_points_at_the_setting(client, db):
    answer = client.get("/login/", headers={"Host": "psip.example.org"})
    assert (answer.status_code, "PSIP_HOSTS" in answer.text) == (400, True)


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
