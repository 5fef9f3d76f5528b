"""Each tool through the API, from its files to its report."""

import json

import pytest
from django.core.exceptions import PermissionDenied

from config.demo.network import made_up_local
from config.demo.surveys import made_up_levelling, made_up_observations, made_up_stations
from core.services.files import read_stored
from formats.messages import Refusal
from tests.samples import PARLOK, pdf_text
from tests.transforms.test_bank import load
from tests.world import network, upload, work
from transforms.models import Calculation, NamedSystem, Transformation
from transforms.services import systems

OLD, NEW = network().fit_in_source, network().fit
TOOLS = {
    "local-fit": ({"local": made_up_local(OLD), "catalogue": OLD}, {}),
    "double-entry": ({"first": OLD, "second": OLD.replace(" ", ";")}, {}),
    "observations": ({"points": OLD, "observations": made_up_observations(OLD)}, {}),
    "existing": ({"old": OLD, "new": NEW}, {}),
    "levelling": (
        dict(zip(("sections", "benchmarks"), made_up_levelling(), strict=True)),
        {"network_class": "III"},
    ),
}


def finished(world, answer):
    assert answer.status_code == 201, answer.text
    work()
    return world.api("contractor").get(world.route(f"calculations/{answer.data['id']}/")).data


def calculate(world, tool, texts, **values):
    data = {
        "title": "Miasto",
        **values,
        **{role: upload(f"{role}.txt", text) for role, text in texts.items()},
    }
    return finished(
        world,
        world.api("contractor").post(
            world.route(f"calculations/new/{tool}/"), data, format="multipart"
        ),
    )


def result(world, calculation, position):
    item = [item for item in calculation["files"] if not item["role"]][position]
    return (
        world.api("staff")
        .get(world.route(f"calculations/{calculation['id']}/files/{item['id']}/"))
        .getvalue()
    )


@pytest.mark.parametrize("tool", TOOLS)
def test_good_input_passes_with_a_report_that_names_its_files(world, tool):
    texts, values = TOOLS[tool]
    done = calculate(world, tool, texts, **values)
    assert done["status"] == "passed", done
    assert done["files"][0]["sha256"] in pdf_text(result(world, done, -1))
    assert (
        done["verdict"]
        in world.browser("staff").get(world.page(f"calculations/{done['id']}/")).text
    )


@pytest.mark.parametrize("tool", TOOLS)
def test_a_bad_line_is_named_and_nothing_is_produced(world, tool):
    texts, values = TOOLS[tool]
    role, lines = next((role, text.splitlines()) for role, text in texts.items())
    lines[4] = " ".join([*lines[4].split()[:2], "x"])
    done = calculate(world, tool, texts | {role: "\n".join(lines)}, **values)
    assert done["status"] == "error"
    assert f"{role}.txt, line 5" in done["job"]["errors"][0]
    assert all(item["role"] for item in done["files"])


def test_a_field_book_is_checked_when_one_is_given(world):
    texts, values = TOOLS["levelling"]
    book = made_up_stations(texts["sections"]) + "Rp1 101 0.0011 -0.0011\n"
    done = calculate(world, "levelling", texts | {"stations": book}, **values)
    assert (done["status"], done["figures"]["checks"]["stations"]) == ("failed", False)


def test_a_double_click_starts_one_calculation(world):
    def send(second):
        data = {"title": "A", "first": upload("a", OLD), "second": upload("b", second)}
        url = world.route("calculations/new/double-entry/")
        return world.api("contractor").post(url, data, format="multipart").data["id"]

    assert send(OLD) == send(OLD) != send(NEW)
    work()
    send(OLD)
    assert Calculation.objects.count() == 3


def test_a_misidentified_point_is_shown_excluded_and_the_system_kept_and_used(world):
    lines = made_up_local(OLD).splitlines()
    number, x, y = lines[20].split()
    lines[20] = f"{number} {float(x) + 7} {y}"
    first = calculate(
        world, "local-fit", {"local": "\n".join(lines), "catalogue": OLD}, robust=True
    )
    assert (first["status"], first["figures"]["suspects"]) == ("failed", [number])
    assert "par.lok" not in [item["name"] for item in first["files"]]
    client, url = world.api("contractor"), world.route(f"calculations/{first['id']}/")
    assert (
        client.post(f"{url}keep/").status_code
        == client.post(f"{url}rerun/", {"exclude": ["x"]}).status_code
        == 400
    )
    second = finished(world, client.post(f"{url}rerun/", {"exclude": [number]}))
    kept = client.post(world.route(f"calculations/{second['id']}/keep/")).data
    assert (kept["name"], kept["degree"]) == ("Miasto", 2)

    files = {"points": upload("a", made_up_local(network().points)), "fit": upload("b", NEW)}
    data = {"title": "Z lokalnego", "source": "local", "local_system": kept["id"], **files}
    assert client.post(world.route("transformations/"), data, format="multipart").status_code == 201
    work()
    assert Transformation.objects.get().passed
    assert world.api("rival").get(world.route("local-systems/")).data["count"] == 0


def test_the_countys_local_system_serves_everyone_and_only_the_county_deletes_it(world):
    def add(text):
        return world.api("staff").post(
            world.route("local-systems/"), {"file": upload("par.lok", text)}, format="multipart"
        )

    assert add(PARLOK).data["id"] == add(PARLOK).data["id"]
    assert "Another local system" in add(PARLOK + "\n").text
    pk = NamedSystem.objects.get().pk
    data = {"text": "1 5401000 4753000", "source": "1965/1", "target": f"local:{pk}"}
    assert world.api("rival").post(world.route("converter/"), data).status_code == 200
    statuses = [
        world.api(role).delete(world.route(f"local-systems/{pk}/")).status_code
        for role in ("rival", "staff")
    ]
    assert statuses == [400, 204]


def test_a_drawing_lands_where_the_run_put_its_points(world):
    run = world.run()
    number, x, y = network().points.splitlines()[-1].split()
    feature = {
        "type": "Feature",
        "properties": {"nr": number},
        "geometry": {"type": "Point", "coordinates": [float(y), float(x)]},
    }
    drawing = upload(
        "mapa.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    done = calculate(world, "drawing", {}, run=run.pk, drawing=drawing)
    (moved,) = json.loads(result(world, done, 0))["features"]
    expected = read_stored(run.result).split()[-2:]
    assert moved["geometry"]["coordinates"][::-1] == pytest.approx(
        list(map(float, expected)), abs=1e-3
    )


def test_only_a_levelling_network_has_a_quality_protocol(world):
    ids = {
        tool: calculate(world, tool, TOOLS[tool][0], **TOOLS[tool][1])["id"]
        for tool in ("levelling", "existing")
    }
    document = world.issue("contractor", "quality", calculation=ids["levelling"])
    assert "Geodeta Powiatowy" in pdf_text(read_stored(document.file))
    with pytest.raises(Refusal, match="levelling network"):
        world.issue("contractor", "quality", calculation=ids["existing"])


def test_the_converter_suggests_a_system_but_never_guesses(world):
    data = {"text": "1 5401000 4753000", "target": "2000/24"}
    client, url = world.api("manager"), world.route("converter/")
    assert "The numbers fit: 1965/1" in client.post(url, data).text
    assert (
        'name="source" value="1965/1"'
        in world.browser("manager").post(world.page("converter/"), data).text
    )
    assert client.post(url, data | {"source": "1965/1"}).data["rows"][0][2].startswith("84")


def test_a_run_by_g2s_procedure(world):
    def start(**values):
        files = {"points": upload("a", network().points), "fit": upload("b", NEW)}
        return world.api("contractor").post(
            world.route("transformations/"), {"title": "G-2", **files, **values}, format="multipart"
        )

    assert "Only G-2" in start(degree=2).text
    page = world.page(f"transformations/{start(procedure='g2', degree=2).data['id']}/")
    work()
    text = world.browser("staff").get(page).text
    assert "Every check of G-2 has passed" in text
    assert "Helmert and Hausbrandt" not in text


def test_the_county_can_share_a_local_system_that_a_firm_already_keeps(world):
    for user in (world.contractor, world.staff, world.colleague):
        systems.keep(user=user, project=world.project, name="par.lok", data=PARLOK.encode())
    assert world.api("rival").get(world.route("local-systems/")).data["count"] == 1
    assert NamedSystem.objects.count() == 2


def test_a_firm_cannot_keep_its_rivals_fit(world):
    calculate(world, "local-fit", TOOLS["local-fit"][0])
    with pytest.raises(PermissionDenied):
        systems.keep_fitted(user=world.rival, calculation=Calculation.objects.get())


def test_a_local_fit_leaves_out_military_points_and_says_who_did(world):
    stray = "555 5401000.00 4753000.00"
    load(world, f"{stray}\n{OLD.splitlines()[5]}", "1965/1", military=True)
    done = calculate(
        world, "local-fit", {"local": made_up_local(OLD), "catalogue": f"{OLD}{stray}"}
    )
    assert (done["status"], done["figures"]["points"]) == ("passed", 39)
    page = world.browser("staff").get(world.page(f"calculations/{done['id']}/")).text
    assert "sieci wojskowej" in page
    assert "przez użytkownika" not in page


def test_a_local_fit_does_not_drop_a_file_in_favour_of_the_bank(world):
    load(world, OLD, "1965/1")
    load(world, made_up_local(OLD), "local:Miasto")
    assert calculate(world, "local-fit", {}, from_bank=True)["status"] == "passed"
    data = {"title": "Miasto", "from_bank": True, "catalogue": upload("a", OLD)}
    url = world.route("calculations/new/local-fit/")
    assert "not both" in world.api("contractor").post(url, data, format="multipart").text


def test_starting_again_keeps_what_was_typed(world):
    texts = {"sections": "x", "benchmarks": "x"}
    failed = calculate(world, "levelling", texts, network_class="IV", equipment="Niwelator kodowy")
    url = world.page(f"calculations/new/levelling/?like={failed['id']}")
    kept = [
        "Niwelator kodowy" in world.browser(role).get(url).text for role in ("contractor", "rival")
    ]
    assert kept == [True, False]
