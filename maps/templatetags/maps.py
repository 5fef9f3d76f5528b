"""The map inside another page."""

import json
from typing import Any

from django import template

from maps.component import MapComponent, SceneChoice

register = template.Library()


@register.inclusion_tag("maps/small.html", takes_context=True)
def small_map(
    context: template.Context, overlay: str, scenes: str = "", item: object = "", query: str = ""
) -> dict[str, Any]:
    """One overlay, over the scenes named with commas. A click on an item follows its address.

    With `item`, the map opens on that one. `query` gives the values of the overlay's choices, as
    in an address. The page itself must list the same things, for those who cannot use a map.
    """
    choices = [SceneChoice(name) for name in scenes.split(",") if name]
    config = MapComponent(context["access"], choices).config()
    config |= {"overlay": overlay, "item": str(item), "query": query.removeprefix("?")}
    return {"config": json.dumps(config)}
