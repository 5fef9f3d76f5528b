"""The bank: identifiers, classes, imports, and what runs take from it."""

import numpy as np
import pytest
import shapely
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from config.demo.network import BLUNDER
from formats.messages import Refusal
from formats.parlok import read_parlok
from formats.points import read_points
from tests.samples import PARLOK
from tests.world import network, upload, work
from transforms.bank import classes, identifiers
from transforms.bank.enclosing import enclosing
from transforms.bank.remarks import attributes_in
from transforms.geodesy.catalogue import SYSTEMS
from transforms.models import ControlPoint, Transformation
from transforms.services import bank, inputs, picking, runs
from transforms.tools.converter import convert_text

G2_EXAMPLE = (53 + 12 / 60 + 56.4879 / 3600, 16 + 48 / 60 + 15.6789 / 3600)


def load(world, text, system="2000/24", replace=False, **stated):
    return bank.import_points(
        user=world.staff,
        project=world.project,
        upload=upload("osnowa.txt", text),
        system=system,
        stated=stated,
        replace=replace,
    )


def job_only():
    return "".join(line for line in network().points.splitlines(True) if len(line.split()[0]) == 6)


def from_bank(world, points, **values):
    data = {"title": "Z banku", "points": upload("a.txt", points), "from_bank": True, **values}
    answer = world.api("contractor").post(world.route("transformations/"), data, format="multipart")
    work()
    return answer


def test_the_identifier_of_g2s_example():
    assert identifiers.cell_of(*G2_EXAMPLE) == "5316.125481"
    assert identifiers.cell_of(50 + 10 / 3600, 22 + 1 / 60) == "5022.001010"
    assert identifiers.decode("5316.125481.272")[2:] == (2, "", "", "eccentric", 2)
    assert [
        identifiers.decode(text) for text in ("5316.126481.140", "5316.125481.146", "1027")
    ] == [None] * 3


@given(
    st.floats(49, 54.9),
    st.floats(14, 24.2),
    st.integers(1, 9),
    st.sampled_from(["", *classes.HORIZONTAL]),
    st.sampled_from(["", *classes.VERTICAL]),
)
def test_an_identifier_decodes_to_its_point(latitude, longitude, ordinal, horizontal, vertical):
    text = identifiers.identifier_of(
        identifiers.cell_of(latitude, longitude), ordinal, horizontal, vertical
    )
    decoded = identifiers.decode(text.replace(".", ""))
    assert decoded[2:5] == (ordinal, horizontal, vertical)
    assert decoded.holds(latitude, longitude)
    assert not decoded.holds(latitude + 11 / 3600, longitude)


@pytest.mark.parametrize(
    ("name", "limit"), [("IIS", 0.03), ("II", 0.05), ("IIIS", 0.07), ("III", 0.10)]
)
def test_the_limits_of_section_10(name, limit):
    assert classes.position_fault(name, limit) is None
    assert classes.position_fault(name, limit + 0.001)


@pytest.mark.parametrize(
    ("name", "per_km", "error", "faulty"),
    [
        ("I", 1, None, False),
        ("II", 2.1, 1, True),
        ("III", 5, 10, False),
        ("III", 5, 11, True),
        ("IV", None, 21, True),
        ("IV", None, None, False),
    ],
)
def test_the_limits_of_section_15(name, per_km, error, faulty):
    assert bool(classes.height_fault(name, per_km, error)) == faulty


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("II_S mp=0,03", {"point_class": "IIS", "position_error": 0.03}),
        ("kl. III; sieć wojskowa", {"point_class": "III", "military": True}),
        ("Iglica kościoła", {}),
        ("IV", {}),
        ("i bolec", {}),
        ("nie wojskowy", {}),
    ],
)
def test_what_follows_the_coordinates(rest, expected):
    assert attributes_in(rest) == {"remark": rest, **expected}


@given(st.integers(0, 10_000))
def test_the_chosen_points_surround_the_job_whenever_any_could(seed):
    random = np.random.default_rng(seed)
    job, candidates = (
        size * random.normal(size=(n, 2)) @ [1, 1j] for size, n in ((300, seed % 5 + 1), (1000, 12))
    )

    def surrounded(z):
        hull = shapely.MultiPoint(np.c_[z.real, z.imag]).convex_hull
        return bool(shapely.intersects_xy(hull.buffer(1e-3), job.real, job.imag).all())

    chosen = enclosing(job, candidates)
    assert (chosen is not None) == surrounded(candidates)
    assert chosen is None or (len(chosen) >= 4 and surrounded(candidates[chosen]))


def test_a_second_list_adds_a_system_and_a_repeat_changes_nothing(world):
    counts = [
        (done.added, done.changed)
        for done in (
            load(world, network().fit, point_class="II"),
            load(world, network().fit_in_source, "1965/1"),
            load(world, network().fit),
        )
    ]
    assert counts == [(40, 0), (0, 40), (0, 0)]
    point = ControlPoint.objects.get(number="1001")
    assert [(found.system, found.catalogued) for found in point.positions] == [
        ("1965/1", True),
        ("2000/24", True),
        ("1992", False),
        ("BL-GRS80", False),
    ]
    assert point.identifier == f"{identifiers.cell_of(point.latitude, point.longitude)}.140"


def test_neighbours_count_up_and_the_identifier_follows_the_class(world):
    load(world, "".join(f"p{n} 53.2156{n} 16.80435\n" for n in range(10)), "BL-GRS80")
    found = list(ControlPoint.objects.values_list("identifier", flat=True))
    assert found == [*(f"5316.125481.{n}00" for n in range(1, 10)), ""]
    url = world.route(f"control-points/{ControlPoint.objects.get(number='p1').pk}/")
    changed = (
        world.api("contractor").patch(url, {"point_class": "IIS", "position_error": 0.04}).data
    )
    assert (changed["identifier"], len(changed["faults"])) == ("5316.125481.230", 1)


@pytest.mark.parametrize(
    ("text", "system", "cause"),
    [
        ("1 5545000.01 8410000", "2000/24", "line 2: the bank has other coordinates"),
        ("1 5401000 4753000", "1965/1", "line 2: the bank's point 1 lies"),
        ("2 50000 30000", "local:Miasto", "line 2: 2 is not in the bank"),
        (
            "3 5545000 8410900\n3 5545000 8410900",
            "2000/24",
            "line 3: the number 3 is already at line 2",
        ),
        ("5316.125481.140 5545000 8410900", "2000/24", "line 2: .* identifier of another place"),
        ("4 8410900 5545000", "2000/24", "line 2: .*swapped"),
        ("5 5545000 8410900 II mp=5000", "2000/24", "line 2: an error of over 1000"),
    ],
)
def test_a_bad_list_is_refused_whole(world, text, system, cause):
    load(world, "1 5545000 8410000")
    before = list(ControlPoint.objects.values())
    with pytest.raises(Refusal, match=cause):
        load(world, f"# Zmyślone\n{text}\n", system)
    assert list(ControlPoint.objects.values()) == before


def test_one_request_picks_usable_points_of_a_higher_class(world):
    load(world, network().fit_with_blunder, point_class="II")
    load(world, network().fit_in_source, "1965/1")
    unusable = {
        BLUNDER: {"military": True},
        "1020": {"position_error": 0.06},
        "1021": {"point_class": "III"},
    }
    for number, values in unusable.items():
        bank.update_point(
            user=world.staff, point=ControlPoint.objects.get(number=number), values=values
        )
    assert from_bank(world, job_only()).status_code == 201
    run = Transformation.objects.get()
    used = set(run.residuals.values_list("number", flat=True))
    assert run.passed
    assert len(used) > 20
    assert used.isdisjoint(unusable)
    assert run.summary["counts"]["points"] == 60 + len(used)
    from_bank(world, job_only(), point_class="detail")
    assert Transformation.objects.first().residuals.filter(number="1021").exists()


def test_a_job_that_the_bank_cannot_serve_is_refused(world):
    assert "2000/24: 0" in from_bank(world, job_only()).text
    load(world, network().fit, point_class="II")
    load(world, network().fit_in_source, "1965/1")
    assert "do not surround" in from_bank(world, "1 5451000 4753000").text
    assert "other coordinates" in from_bank(world, f"{job_only()}1020 5401000 4753000").text
    assert not Transformation.objects.exists()


def test_a_military_point_in_a_firms_own_list_is_left_out_and_the_firm_cannot_clear_it(world):
    load(
        world,
        next(line for line in network().fit.splitlines() if line.startswith(BLUNDER)) + " wojskowy",
    )
    run = world.run(fit=network().fit_with_blunder)
    assert (run.passed, list(run.exclusions)) == (True, [BLUNDER])
    with pytest.raises(Refusal, match="Only the county"):
        bank.delete_point(user=world.contractor, point=ControlPoint.objects.get())


@pytest.mark.parametrize("system", ["", "1992"])
def test_a_preview_counts_the_fit_points_that_the_run_will_use(world, system):
    lines = network().fit.splitlines()
    load(world, next(line for line in lines if line.startswith(BLUNDER)) + " wojskowy")
    fit = convert_text(network().fit, "2000/24", system).text if system else network().fit
    draft = runs.update_draft(
        user=world.contractor,
        run=world.draft(),
        values={"fit_system": system},
        uploads={"fit": upload("fit.txt", fit), "control": None},
    )
    page = world.browser("contractor").get(draft.get_absolute_url()).text
    assert "Fit points: 39." in page
    assert f"the run will exclude them: {BLUNDER}." in page
    runs.start(user=world.contractor, run=draft)
    work()
    counts = Transformation.objects.get().summary["counts"]
    assert draft.preview["counts"].items() <= counts.items()


def test_a_draft_left_with_too_few_fit_points_by_the_military_ones_does_not_start(world):
    four = [line for line in network().fit.splitlines() if line[0].isdigit()][:12:3]
    load(world, "\n".join(four[:2]), military=True)
    draft = world.draft(fit="\n".join(four))
    page = world.browser("contractor").get(draft.get_absolute_url()).text
    assert "the run will exclude them: 1001, 1004." in page
    with pytest.raises(Refusal, match="At least 4"):
        runs.start(user=world.contractor, run=draft)


def test_a_draft_from_the_bank_picks_again_when_edited_until_it_gets_its_own_list(world):
    load(world, network().fit, point_class="II")
    load(world, network().fit_in_source, "1965/1")
    from_bank(world, job_only(), draft=True)
    who = {"user": world.contractor, "run": Transformation.objects.get(), "values": {}}
    many = who["run"].preview["counts"]["fit"]
    few = runs.update_draft(**who, uploads={"points": upload("a", "1 5401000 4753000")})
    assert 4 <= few.preview["counts"]["fit"] < many
    own = runs.update_draft(
        **who, uploads={"points": upload("a", network().points), "fit": upload("b", network().fit)}
    )
    assert sorted(own.inputs.values_list("role", flat=True)) == ["fit", "points"]


def test_a_height_of_zero_is_a_height(world):
    load(world, "1 5545000 8410000 0.0\n2 5545000 8410000 200.0\n3 5545000 8410000")
    low, high, unknown = (
        next(complex(found.x, found.y) for found in point.positions if found.system == "1965/1")
        for point in ControlPoint.objects.all()
    )
    assert high == unknown
    assert abs(low - high) == pytest.approx(0.0048, abs=0.0003)


def test_a_refusal_says_when_it_lists_only_some_of_the_bad_lines(world):
    with pytest.raises(Refusal, match="only the first 2000 "):
        load(world, "".join(f"{n} 50000 30000\n" for n in range(1, 2002)), "local:Miasto")


def test_an_import_tells_what_the_reader_passed_over(world):
    def data():
        return {"file": upload("a.txt", f"Wykaz osnowy\n{network().fit}"), "system": "2000/24"}

    answer = world.api("staff").post(world.route("control-points/"), data(), format="multipart")
    assert "Wykaz osnowy" in answer.data["notes"][0]
    page = world.browser("staff").post(world.page("bank/import/"), data(), follow=True)
    assert "Wykaz osnowy" in page.text


def test_a_generated_identifier_gives_way_to_a_catalogued_one(world):
    load(world, "p 53.21560 16.80435", "BL-GRS80")
    load(world, "5316.125481.172 53.21565 16.80435", "BL-GRS80")
    assert ControlPoint.objects.get(number="p").identifier == "5316.125481.100"
    load(world, "5316.125481.100 53.21569 16.80435", "BL-GRS80")
    assert list(ControlPoint.objects.values_list("identifier", flat=True)) == [
        "5316.125481.100",
        "5316.125481.172",
        "5316.125481.200",
    ]


def test_a_point_stored_with_an_impossible_error_can_be_deleted(world):
    load(world, "1 5545000 8410000")
    ControlPoint.objects.update(position_error=5000)
    bank.delete_point(user=world.staff, point=ControlPoint.objects.get())
    assert not ControlPoint.objects.exists()


def test_only_the_county_moves_a_military_point(world):
    load(world, "1 5545000 8410000 wojskowy")
    data = {"file": upload("a", "1 5546000 8410000"), "system": "2000/24", "replace": True}
    answer = world.api("contractor").post(world.route("control-points/"), data, format="multipart")
    assert "line 1: only the county can move" in answer.text
    assert load(world, "1 5546000 8410000", replace=True).changed == 1


def test_a_military_point_that_the_job_does_not_hold_stops_nothing(world):
    stray = "555 5543000.00 8406000.00"
    load(world, f"{stray} wojskowy")
    assert world.run(fit=f"{network().fit}{stray}\n").passed


@pytest.mark.parametrize(
    ("line", "found"),
    [("7 5545000.9", ["7"]), ("7 5545001.1", []), ("1 5545099", ["1"]), ("1 5545101", [])],
)
def test_a_military_point_is_known_by_its_place_or_nearby_by_its_number(world, line, found):
    load(world, "1 5545000 8410000 wojskowy\n2 5545500 8410000")
    load(world, "3 53.9 14.3 wojskowy", "BL-GRS80")
    points = read_points(f"{line} 8410000\n2 5545500 8410000".encode(), "xy2")
    assert picking.military_among(world.project, points, SYSTEMS["2000/24"]) == found


def test_a_job_from_the_bank_is_read_once_and_under_no_lock(world, monkeypatch):
    load(world, network().fit, point_class="II")
    load(world, network().fit_in_source, "1965/1")
    depths, outside = [], len(connection.atomic_blocks)

    def spy(data, name, options):
        if name == "a.txt":
            depths.append(len(connection.atomic_blocks))
        return read_points(data, name, options)

    monkeypatch.setattr(inputs, "read_points", spy)
    run = from_bank(world, job_only(), draft=True).data
    world.api("contractor").patch(world.route(f"transformations/{run['id']}/"), {"title": "Inna"})
    assert depths == [outside, outside]


def test_a_swapped_job_is_not_blamed_on_the_bank(world):
    assert "look swapped" in from_bank(world, "1 4753000 5401000").text


def test_a_job_that_is_read_differently_gets_other_points_from_the_bank(world):
    load(world, network().fit, point_class="II")
    corners = [(x, y) for x in (-50, 50) for y in (-50, 50)]
    for point, (x, y) in zip(
        ControlPoint.objects.all(),
        [(x + dx, y + dy) for x, y in ((1000, 9000), (9000, 1000)) for dx, dy in corners],
        strict=False,
    ):
        load(world, f"{point} {x} {y}", f"local:{read_parlok(PARLOK.encode(), 'p').name}")
    from_bank(world, "1 1000 9000", draft=True, source="local", parlok=upload("par.lok", PARLOK))
    run = runs.set_read_options(
        user=world.contractor,
        run=Transformation.objects.get(),
        role="points",
        options={"swap_xy": True},
    )
    picked = [row["number"] for row in run.preview["files"]["bank"]["rows"]]
    assert picked == ["1005", "1006", "1007", "1008"]


def test_a_stale_page_does_not_undo_anothers_change(world):
    load(world, network().fit)
    point, client = ControlPoint.objects.first(), world.browser("staff")
    drawn = client.get(point.get_absolute_url()).context["form"]
    posted = {}
    for field in drawn:
        posted[field.html_initial_name] = "" if field.value() is None else field.value()
        posted[field.html_name] = field.value() or ""
    bank.update_point(user=world.geodeta, point=point, values={"military": True})
    assert client.post(point.get_absolute_url(), posted | {"remark": "wieża"}).status_code == 302
    point.refresh_from_db()
    assert (point.military, point.remark) == (True, "wieża")


def test_points_without_a_class_are_named_as_the_reason(world):
    load(world, network().fit)
    load(world, network().fit_in_source, "1965/1")
    uploads = {"points": upload("a", job_only())}
    with pytest.raises(Refusal, match="Import them again with their class"):
        runs.create_draft(
            user=world.contractor,
            project=world.project,
            values={"title": "A", "from_bank": True, "persons": [{"name": "A", "licence": "1"}]},
            uploads=uploads,
        )


def test_a_contractor_is_not_offered_to_delete_a_military_point(world):
    load(world, "1 5545000 8410000 wojskowy")
    url = ControlPoint.objects.get().get_absolute_url()
    offered = [
        'name="delete"' in world.browser(role).get(url).text for role in ("staff", "contractor")
    ]
    assert offered == [True, False]
    assert (
        "Only the county" in world.browser("contractor").post(url, {"delete": ""}, follow=True).text
    )
    assert ControlPoint.objects.get().military
