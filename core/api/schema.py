"""How the views are described in the OpenAPI schema."""

from typing import Any

from drf_spectacular.openapi import AutoSchema


class Schema(AutoSchema):
    def _get_paginator(self) -> Any:
        """A write that adds many records answers with all of them, not with a page."""
        return super()._get_paginator() if self.method == "GET" else None
