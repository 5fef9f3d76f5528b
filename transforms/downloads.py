"""A finished run's files, under the names that users get."""

from django.http import FileResponse, Http404

from core.views.downloads import attachment
from transforms.models import Transformation

NAMES = {
    "archive": "transformacja_T{}.zip",
    "report": "Sprawozdanie_T{}.pdf",
    "result": "wynik_T{}.txt",
    "listing": "wykaz_T{}.txt",
    "scene": "mapa_T{}.json",
}


def run_file(run: Transformation, what: str) -> FileResponse:
    if what not in NAMES:
        raise Http404
    return attachment(getattr(run, what), NAMES[what].format(run.pk))
