"""Refuses an upload that broke off.

Django drops a file that was cut short but keeps those before it, so a delivery could otherwise be
recorded without its last files.
"""

from typing import Any

from django.core.files.uploadhandler import FileUploadHandler
from django.http.multipartparser import MultiPartParserError


class WholeUploadsOnly(FileUploadHandler):
    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes:
        return raw_data

    def file_complete(self, file_size: int) -> None:
        return None

    def upload_interrupted(self) -> None:
        if self.file_name is not None:
            raise MultiPartParserError("The upload broke off, and nothing was saved.")

    def upload_complete(self) -> None:
        body: Any = getattr(self.request, "_stream", None)
        if getattr(body, "_pos", 0) < getattr(body, "limit", 0):
            raise MultiPartParserError("The upload broke off, and nothing was saved.")
