"""JSON of the wrong shape gets a 400 that names the field."""

import json

import pytest

from projects.models import Document
from projects.services import signing
from tests.samples import XADES
from tests.world import network, upload
from transforms.models import ControlPoint

FORM_ROUTES = ("control-points/", "converter/", "calculations/new/double-entry/", "documents/")


def post(world, path, text):
    return world.api("contractor").post(world.route(path), text, content_type="application/json")


def draft(world, **parameters):
    return post(world, "documents/", json.dumps({"kind": "annex-4", "parameters": parameters}))


@pytest.mark.parametrize("path", FORM_ROUTES)
def test_a_body_must_be_an_object(world, path):
    for text in ("[1]", '"x"', "null", "5"):
        answer = post(world, path, text)
        assert answer.status_code == 400
        assert "Expected a dictionary" in answer.json()["non_field_errors"][0]


def test_deep_nesting_is_refused(world):
    for depth in (500, 100_000):
        nested = "[" * depth + "]" * depth
        assert post(world, "documents/", f'{{"kind": {nested}}}').status_code == 400
    api = world.api("contractor")
    answer = api.post(world.route("transformations/"), {"persons": nested}, format="multipart")
    assert "persons" in answer.json()


@pytest.mark.parametrize("value", [r'"\ud800"', r'["a\u0000"]', r'{"\ud800": 1}', "1e999"])
def test_what_cannot_be_stored_is_refused_at_any_depth(world, value):
    answer = post(world, "documents/", f'{{"kind": "annex-4", "parameters": {{"x": {value}}}}}')
    assert (answer.status_code, list(answer.json())) == (400, ["parameters"])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("only_agreed", "perhaps"),
        ("since", True),
        ("since", 20260101),
        ("since", ["2026-01-01"]),
        ("author", {"name": "A"}),
        ("materials", [[1]]),
        ("materials", [10**30]),
    ],
)
def test_a_parameter_of_the_wrong_type_is_named(world, name, value):
    answer = draft(world, **{name: value})
    assert (answer.status_code, list(answer.json())) == (400, [name])


def test_lists_flags_and_nulls_reach_the_form(world):
    materials = world.materials("P.1804.2015.1", "P.1804.2015.2")
    world.analyse(materials)
    ids = sorted(material.pk for material in materials)
    answer = draft(world, materials=ids, only_agreed=False, since=None, author="A", licence=7)
    assert answer.status_code == 201
    assert sorted(Document.objects.get().parameters["materials"]) == ids


def test_the_converter_takes_json(world):
    body = {"text": "1 5401000 4753000", "source": "1965/1", "target": "2000/24"}
    assert post(world, "converter/", json.dumps(body)).status_code == 200
    assert list(post(world, "converter/", json.dumps(body | {"text": [1]})).json()) == ["text"]


def test_a_form_encoded_body_decides_nothing_by_leaving_a_flag_out(world):
    document = world.issue("staff", "annex-2")
    signature = signing.upload_signed(
        user=world.geodeta, document=document, upload=upload("a.xades", XADES)
    )
    url = world.route(f"documents/{document.pk}/signatures/{signature.pk}/")
    answer = world.api("staff").patch(url, {"grounds": "sprawdzono"}, format="multipart")
    assert (answer.status_code, list(answer.data)) == (400, ["accept"])


@pytest.mark.parametrize(
    ("given", "meant"), [(0, False), ("0", False), ("no", False), (1, True), ("on", True)]
)
def test_a_flag_for_a_form_means_what_it_does_elsewhere_in_the_api(world, given, meant):
    draft(world, only_agreed=given)
    assert Document.objects.get().parameters["only_agreed"] is meant


def test_a_form_encoded_zero_ticks_nothing(world):
    body = {"file": upload("a.txt", network().fit), "system": "2000/24", "military": "0"}
    world.api("staff").post(world.route("control-points/"), body, "multipart")
    assert set(ControlPoint.objects.values_list("military", flat=True)) == {False}


def test_an_object_sent_as_a_forms_text_is_not_taken_for_an_empty_one(world):
    api, url = world.api("contractor"), world.route("documents/")
    answer = api.post(url, {"kind": "annex-4", "parameters": '{"author": "A"}'}, "multipart")
    assert (answer.status_code, list(answer.data)) == (400, ["parameters"])
    api.post(url, {"kind": "annex-4", "parameters.author": "A"}, "multipart")
    assert Document.objects.get().parameters["author"] == "A"
