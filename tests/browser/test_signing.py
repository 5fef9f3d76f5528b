"""A stage's protocol, signed in three ways under the demo's made-up trusted list."""

import re

from playwright.sync_api import expect

from formats.signatures.demo import seal_reason
from tests.browser.steps import file, key_of, sign_with_key
from tests.signing_programs import free_place, sign_as_gov_pl, sign_with

API = "/api/v1/projects/1/"


def issue_stage_protocol(page):
    """Through the API, for the demo's accepted stage. Returns the document's page."""
    token = next(one["value"] for one in page.context.cookies() if "csrf" in one["name"])

    def post(path, **data):
        answer = page.request.post(f"{API}{path}", data=data, headers={"X-CSRFToken": token})
        assert answer.ok, answer.text()
        return answer.json()

    (stage,) = (
        one for one in page.request.get(f"{API}stages/").json()["results"] if one["accepted_on"]
    )
    firm = page.request.get(f"{API}contractors/").json()["results"][0]
    parameters = {"stage": stage["id"], "contractor": firm["id"]}
    draft = post("documents/", kind="stage-acceptance", parameters=parameters)
    post(f"documents/{draft['id']}/issue/")
    return f"/projects/1/documents/{draft['id']}/"


def sign_elsewhere(page, address, sign):
    page.goto(address)
    page.get_by_role("link", name="Karta lub podpis zaufany").click()
    pdf = page.request.get(
        page.get_by_role("link", name="Pobierz PDF").get_attribute("href")
    ).body()
    page.get_by_label("Plik").set_input_files(file("podpisany.pdf", sign(pdf)))
    page.get_by_role("button", name="Wgraj podpisany plik").click()


def test_three_ways_of_signing_need_no_decision_and_a_revoked_key_fails(sign_in, accessible, demo):
    def pdfbox(holder):
        key = key_of(demo, holder).read_bytes()
        return lambda pdf: sign_with("pdfbox", pdf, key, "demo", box=free_place(pdf))

    manager = sign_in("manager")
    address = issue_stage_protocol(manager)
    manager.goto(address)
    sign_with_key(manager, demo, "manager")

    geodeta = sign_in("geodeta", address)
    sign_elsewhere(geodeta, address, pdfbox("geodeta"))
    expect(geodeta.get_by_text("Podpis został przyjęty.")).to_be_visible()

    page = sign_in("contractor", address)
    sign_elsewhere(page, address, pdfbox("contractor-uniewazniony"))
    expect(page.locator(".badge.bad", has_text="unieważniony")).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Czeka na podpisy")

    me = page.request.get("/api/v1/me/").json()
    seal = key_of(demo, "pieczec-podpisu-zaufanego").read_bytes()
    reason = seal_reason(f"{me['first_name']} {me['last_name']}".upper())
    sign_elsewhere(page, address, lambda pdf: sign_as_gov_pl(pdf, seal, "demo", reason=reason))
    expect(page.get_by_role("heading", level=1)).to_contain_text("Podpisany")
    levels = page.locator(".badge.good", has_text=re.compile("^(kwalifikowany|podpis zaufany)$"))
    expect(levels).to_have_text(["podpis zaufany", "kwalifikowany", "kwalifikowany"])
    accessible(page)
    signatures = page.request.get(f"/api/v1{address}").json()["signatures"]
    assert [(one["state"], one["grounds"]) for one in signatures] == [
        (state, "") for state in ("accepted", "accepted", "rejected", "accepted")
    ]
    page.get_by_role("link", name="Zweryfikuj teraz").first.click()
    expect(page.get_by_text("Podpis jest prawidłowy")).to_be_visible()
