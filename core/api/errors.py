"""What services refuse, as API responses."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from core.services.files import DamagedFile
from formats.messages import Refusal


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, DamagedFile):
        error = exceptions.APIException(" ".join(error.lines(gettext)))
    elif isinstance(error, Refusal):
        error = exceptions.ValidationError({"non_field_errors": error.lines(gettext)})
    elif isinstance(error, ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    return exception_handler(error, context)
