import io

from PIL import Image

from materials.models import Scan
from materials.services import scans
from tests.world import upload


def stored(world, name, content):
    world.browser("staff").post(world.page("scans/upload/"), {"files": [upload(name, content)]})
    return Scan.objects.get(name=name)


def tiff_of_two_pages():
    buffer, page = io.BytesIO(), Image.new("L", (8, 8))
    page.save(buffer, "TIFF", save_all=True, append_images=[page])
    return buffer.getvalue()


def test_the_viewer_is_told_why_a_file_has_no_preview(world):
    scan = stored(world, "szkic.dwg", "AC1032")
    answer = world.browser("staff").get(
        world.page(f"scans/{scan.pk}/pages/1/"), headers={"Accept": "text/plain"}
    )
    assert answer["Content-Type"].startswith("text/plain")
    assert "PDF, JPEG, PNG" in answer.text


def test_a_scan_stored_without_a_preview_gets_one_when_it_is_opened(world, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(scans, "count_pages", lambda file: 0)
        scan = stored(world, "mapa.tif", tiff_of_two_pages())
    answer = world.browser("staff").get(world.page(f"scans/{scan.pk}/pages/1/"))
    assert answer["Content-Type"] == "image/jpeg"
    assert (scan.pages, Scan.objects.get().pages) == (0, 2)
