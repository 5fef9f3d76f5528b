"""The download for filing a document."""

from typing import Any

from django.http import FileResponse, HttpRequest

from projects.downloads import document_bundle
from projects.views.documents import DocumentPage


class Bundle(DocumentPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return document_bundle(self.access, self.document)
