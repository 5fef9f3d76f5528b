"""Reviewing on the map, from an upload to the changes of the next round."""

import re

from playwright.sync_api import expect

from config.demo.delivery import made_up_gml
from tests.browser.steps import file


def send(page, content):
    page.get_by_role("link", name="Przekaż pliki").click()
    page.get_by_label("Pliki lub archiwum ZIP").set_input_files(file("baza.gml", content))
    page.get_by_role("button", name="Wyślij").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Wynik")


def open_map(page, url):
    page.goto(url)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(page.locator(".atlas[data-ready]")).to_be_visible()
    return page.get_by_role("region", name="Wybrany element")


def test_from_an_upload_through_a_finding_and_a_pin_to_the_next_rounds_changes(sign_in, accessible):
    contractor = sign_in("contractor", "/projects/1/deliverables/?kind=BDOT500&state=expected")
    contractor.get_by_role("link", name=re.compile("^BDOT500")).last.click()
    deliverable, clean = contractor.url, made_up_gml("BDOT500", faulty=False)
    # The second tree stands on the first: a warning, so the round goes to review.
    send(contractor, clean.replace(b"5545014.00 8410050.00", b"5545014.00 8410020.00"))

    staff = sign_in("staff")
    staff.goto(deliverable)
    first = staff.locator("main a[href*='/rounds/']").first.get_attribute("href")
    first = re.match(r".*/rounds/\d+/", first)[0]
    detail = open_map(staff, first)
    staff.get_by_label("Reguła").select_option("duplicate-geometry")
    expect(staff.locator("[data-position]")).to_have_count(1)
    staff.locator("[data-position]").focus()
    staff.keyboard.press("n")
    expect(detail).to_contain_text("Drzewo liściaste")
    expect(staff.locator(".leaflet-highlight-pane path")).to_have_count(1)
    accessible(staff)

    # The address holds the view.
    expect(staff).to_have_url(re.compile("item="))
    expect(open_map(contractor, staff.url)).to_contain_text("Drzewo liściaste")

    ground = staff.get_by_role("application")
    staff.get_by_role("button", name="Pomiar").click()
    for x in (100, 260):
        ground.click(position={"x": x, "y": 150})
    expect(staff.get_by_role("status")).to_contain_text("10,00 m")  # 16 pixels to the metre
    staff.get_by_role("button", name="Przypnij usterkę").click()
    staff.keyboard.press("Enter")
    staff.get_by_role("button", name="Opisz usterkę").click()
    for label in ("Miejsce", "Opis", "Podstawa prawna lub umowna"):
        staff.get_by_label(label).first.fill("Drzewo wpisane dwa razy")
    staff.get_by_role("button", name="Zgłoś usterkę").click()
    expect(detail).to_contain_text("Drzewo wpisane dwa razy")
    expect(staff.locator(".map-mark")).to_have_text("U1")
    staff.goto(deliverable)
    staff.get_by_role("button", name=re.compile("^Zwróć")).click()

    contractor.goto(deliverable)
    send(contractor, clean)
    second = re.sub(r"\d+/$", lambda found: f"{int(found[0][:-1]) + 1}/", first)
    detail = open_map(staff, second)
    staff.get_by_role("button", name="Zmiany 1").click()
    staff.get_by_role("link", name="Drzewo liściaste").press("Enter")
    expect(detail).to_contain_text("30 m")
    accessible(staff)

    # Every object can be reached without a mouse.
    staff.get_by_role("button", name="Obiekty").press("Enter")
    staff.get_by_role("link", name="Wiata").first.press("Enter")
    expect(detail.get_by_role("heading", name="Wiata")).to_be_visible()
    staff.get_by_text("Legenda").press("Enter")
    expect(staff.get_by_role("group", name="Legenda")).to_contain_text("Krawężnik")
    accessible(staff)
