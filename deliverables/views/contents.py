"""The page of what a round or a trial contains."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from core.views.downloads import attachment
from deliverables.contents import RoundContents
from deliverables.views.rounds import CheckPage, RoundPage
from formats.exports import to_csv, to_xlsx

_WRITERS = {"xlsx": to_xlsx, "csv": to_csv}


class CheckContents(CheckPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        contents, export = RoundContents(self.checked), request.GET.get("export", "")
        if export in _WRITERS and contents.comparison:
            write: Any = _WRITERS[export]
            return attachment(write(*contents.comparison.sheet()), f"zawartosc.{export}")
        context = self.get_context_data(contents=contents)
        return render(request, "deliverables/round_contents.html", context)


class Contents(RoundPage, CheckContents):
    pass
