"""A made-up register of operaty, as an office would export it, and made-up sketches."""

import datetime
import io
import random
from collections import Counter

from PIL import Image, ImageDraw, ImageFont

from config.demo.project import OBREBY
from core.fonts import polish_font
from formats.exports import to_csv
from materials.models import KINDS

HEADER = (
    *("Lp.", "Identyfikator materiału", "Nr KERG", "Rodzaj materiału", "Data przyjęcia", "Obręb"),
    *("Działki", "Bazy", "Liczba szkiców", "Układ", "Uwagi"),
)


def made_up_register(count: int, seed: int = 2) -> bytes:
    chance = random.Random(seed)  # noqa: S311 - nothing secret
    numbers: Counter[int] = Counter()
    rows = []
    for position in range(1, count + 1):
        year = chance.randint(1975, 2004) if position % 3 == 0 else chance.randint(2005, 2016)
        numbers[year] += 1
        day = datetime.date(year, 1, 1) + datetime.timedelta(chance.randrange(365))
        rows.append(
            (
                position,
                f"P.1804.{year}.{numbers[year]}",
                f"{numbers[year] + 200}/{year}" if year < 2014 else "",
                chance.choices(KINDS, (2, 2, 1, 1, 25, 65, 3, 1))[0],
                f"{day:%d.%m.%Y}",
                ", ".join(chance.sample(OBREBY, chance.choices((1, 2), (12, 1))[0])),
                ", ".join(
                    f"{chance.randint(1, 900)}/{chance.randint(1, 9)}"
                    for _ in range(chance.randint(1, 3))
                ),
                chance.choices(("BDOT500", "GESUT", "BDOT500 i GESUT"), (45, 35, 20))[0],
                chance.choices((1, 2, 3), (60, 30, 10))[0],
                "1965" if year < 2010 else "2000",
                "dane zmyślone",
            )
        )
    return to_csv(HEADER, rows)


def made_up_sketch(identifier: str) -> bytes:
    chance = random.Random(identifier)  # noqa: S311 - nothing secret
    image = Image.new("L", (1000, 720), 250)
    draw, font = ImageDraw.Draw(image), ImageFont.truetype(polish_font(), 20)
    draw.rectangle([20, 20, 980, 700], outline=40, width=2)
    draw.text((40, 34), f"SZKIC POLOWY (ZMYŚLONY)   {identifier}", 30, font)
    top, bottom = (
        [(90 + 205 * i + chance.randint(-30, 30), y + chance.randint(-30, 30)) for i in range(5)]
        for y in (160, 590)
    )
    for line in (top, bottom, *zip(top, bottom, strict=True)):
        draw.line(line, 50, 2)
    for x, y in (*top, *bottom):
        draw.circle((x, y), 6, 250, 30, 2)
        draw.text((x + 10, y - 28), str(chance.randint(100, 999)), 60, font)
    for x, _ in top[:-1]:
        draw.text((x + 75, 240), f"{chance.randint(1, 900)}/{chance.randint(1, 9)}", 30, font)
        draw.rectangle([x + 65, 380, x + 140, 380 + chance.randint(50, 110)], outline=30, width=4)
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return buffer.getvalue()
