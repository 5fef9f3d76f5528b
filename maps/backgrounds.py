"""WMS backgrounds: the administrator's changes to them, and what a map page needs to show them."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext

from core.middleware import allow_images
from core.models import User
from core.services.accounts import require_administrator
from formats.gml.systems import EPSG
from formats.messages import Refusal
from maps.models.backgrounds import Background
from maps.wms import read_address


def for_page(system: str, request: HttpRequest | None = None) -> list[dict[str, Any]]:
    """How a browser asks each background for images in that system; none if it has no EPSG code.

    With `request`, the page that answers it may load images from the backgrounds' servers.
    """
    if system not in EPSG:
        return []
    found = []
    for background in Background.objects.all():
        address = read_address(background.address)
        if request is not None:
            allow_images(request, address.origin)
        # WMS 1.3.0 follows EPSG's order of axes, which is north first in every Polish system.
        modern = background.version == "1.3.0"
        params = {
            **address.own,
            "SERVICE": "WMS",
            "REQUEST": "GetMap",
            "VERSION": background.version,
            "LAYERS": background.layers,
            "STYLES": "",
            "CRS" if modern else "SRS": f"EPSG:{EPSG[system]}",
            "FORMAT": background.format,
            "TRANSPARENT": "TRUE" if background.format == "image/png" else "FALSE",
        }
        found.append(
            {
                "id": background.pk,
                "label": background.label,
                "url": address.origin + address.path,
                "params": params,
                "north_first": modern,
                "attribution": background.attribution,
            }
        )
    return found


@transaction.atomic
def save_background(
    *, user: User, values: Mapping[str, str], background: Background | None = None
) -> Background:
    """Add or change one. A pasted request gives the layers, version and format that are blank."""
    require_administrator(user)
    background = copy(background) if background else Background(version="", format="")
    for name, value in values.items():
        setattr(background, name, value)
    try:
        address = read_address(background.address)
    except Refusal as refusal:
        raise ValidationError({"address": refusal.lines(gettext)}) from None
    background.address = address.service
    names = (background.layers or address.request.get("LAYERS", "")).split(",")
    background.layers = ",".join(filter(None, map(str.strip, names)))
    if not background.layers:
        needed = gettext("Name at least one layer, or paste a GetMap address that names them.")
        raise ValidationError({"layers": needed})
    if not background.version:
        older = address.request.get("VERSION", "").startswith("1.1")
        background.version = "1.1.1" if older else "1.3.0"
    if not background.format:
        photo = address.request.get("FORMAT", "").lower() == "image/jpeg"
        background.format = "image/jpeg" if photo else "image/png"
    background.full_clean()
    background.save()
    return background


def remove_background(*, user: User, background: Background) -> None:
    require_administrator(user)
    background.delete()
