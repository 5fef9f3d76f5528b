"""Files as responses. Callers pass only what they found through a `visible_to` query."""

import io

from django.http import FileResponse, Http404, HttpResponse

from core.models import StoredFile
from core.services.files import clean_name, open_stored
from formats.gis import Layer, to_geojson, to_geopackage
from formats.images import page_as_jpeg

# Whatever a user uploaded, the browser gets a download and never a page that could run.
_SAFE_TYPES = {
    "pdf": "application/pdf",
    "zip": "application/zip",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def attachment(content: StoredFile | bytes | None, name: str) -> FileResponse:
    if content is None:
        raise Http404
    file = io.BytesIO(content) if isinstance(content, bytes) else open_stored(content)
    kind = _SAFE_TYPES.get(name.rpartition(".")[2].lower(), "application/octet-stream")
    response = FileResponse(file, as_attachment=True, filename=clean_name(name), content_type=kind)
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def picture(content: StoredFile, page: int) -> HttpResponse:
    """A page of a scan, drawn anew."""
    with open_stored(content) as file:
        response = HttpResponse(page_as_jpeg(file, page), "image/jpeg")
    response["Cache-Control"] = "private, max-age=3600"
    return response


def layer_file(layer: Layer, system: str, kind: str) -> FileResponse:
    """For QGIS, as `gpkg` or `geojson`."""
    if kind not in ("gpkg", "geojson"):
        raise Http404
    data = to_geopackage([layer], system) if kind == "gpkg" else to_geojson(layer, system)
    return attachment(data, f"{layer.name}.{kind}")
