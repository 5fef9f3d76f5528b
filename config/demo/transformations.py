"""Two runs: one that finds a blunder, and its rerun without it."""

from config.demo.network import BLUNDER, made_up_network
from config.demo.project import Demo
from core.actors import acting_as
from core.services import jobs
from materials.models import Material
from transforms.models import Transformation
from transforms.services import runs


def load(demo: Demo) -> Transformation:
    network, user = made_up_network(), demo.users["contractor"]
    demo.sample("xy2.txt", network.fit)
    uploads = {
        "points": demo.sample("xy65.txt", network.points),
        "fit": demo.sample("xy2-z-bledem.txt", network.fit_with_blunder),
        "control": demo.sample("xyk.txt", network.control),
    }
    values = {
        "title": "Osnowa III klasy, dane zmyślone",
        "persons": [{"name": str(user), "licence": user.licence}],
    }
    with acting_as(user):
        first = runs.create_and_start(
            user=user, project=demo.project, values=values, uploads=uploads
        )
        runs.link_materials(user=user, run=first, names=[str(Material.objects.earliest("pk"))])
        jobs.run(first.job_id or 0)
        reason = "Odchyłka ok. 0,5 m; znak przesunięty (przykład zmyślony)."
        second = runs.rerun(user=user, run=first, exclude={BLUNDER: reason})
        jobs.run(second.job_id or 0)
    return second
