"""A picture as PNG."""

from formats.messages import Refusal, msg
from maps.drawing.objects import Box
from maps.drawing.picture import Picture
from maps.drawing.svg import to_svg

MM_PER_INCH = 25.4
#: Larger pictures are more than most programs open.
MAX_SIDE, MAX_PIXELS = 32_000, 400_000_000


def pixel_size(box: Box, scale: float, dpi: float) -> tuple[int, int]:
    """The width and height of the box as a picture. One that is too large is refused."""
    per_metre = 1000 / scale / MM_PER_INCH * dpi
    width, height = (max(1, round(side * per_metre)) for side in (box.width, box.height))
    if max(width, height) > MAX_SIDE or width * height > MAX_PIXELS:
        raise Refusal(
            msg(
                "The picture would be %(width)s × %(height)s pixels, which is too large. Choose a "
                "smaller area (--bbox), a smaller scale (--scale) or a lower resolution (--dpi).",
                width=width,
                height=height,
            )
        )
    return width, height


def to_png(picture: Picture, dpi: float) -> bytes:
    """Exactly the picture's box, on white. It is drawn in strips, and never held whole."""
    import pyvips  # Slow to load, and the web process does not need it.

    width, height = pixel_size(picture.box, picture.scale, dpi)
    svg = to_svg(picture, width, height, background="#ffffff")
    # The limits that `unlimited` lifts guard against strangers' SVG; this is our own.
    image = pyvips.Image.svgload_buffer(svg.encode(), unlimited=True, access="sequential")
    per_mm = dpi / MM_PER_INCH
    return image.flatten(background=255).copy(xres=per_mm, yres=per_mm).pngsave_buffer()
