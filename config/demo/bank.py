"""The control-point bank, a local system fitted from it, and a levelling network."""

from typing import Any

from config.demo.network import made_up_local, made_up_network
from config.demo.project import Demo
from config.demo.surveys import made_up_levelling, made_up_stations
from core.actors import acting_as
from core.forms import validated
from core.services import jobs
from projects.access import Access
from transforms.calculators import CALCULATORS
from transforms.models import Calculation, ControlPoint
from transforms.services import bank, calculations, systems

LOCAL_NAME = "Zmyślony"


def load(demo: Demo) -> None:
    staff, contractor, project = demo.users["staff"], demo.users["contractor"], demo.project
    network = made_up_network()
    lists = {
        project.system_2000: ("osnowa-2000.txt", network.fit),
        project.system_1965: ("osnowa-1965.txt", network.fit_in_source),
        f"local:{LOCAL_NAME}": ("osnowa-lokalna.txt", made_up_local(network.fit_in_source)),
    }
    with acting_as(staff):
        for system, sample in lists.items():
            stated = {"point_class": "II", "position_error": 0.04}
            bank.import_points(
                user=staff,
                project=project,
                upload=demo.sample(*sample),
                system=system,
                stated=stated,
            )
        changes: dict[str, dict[str, Any]] = {
            "1038": {"military": True},
            "1033": {"position_error": 0.08},
        }
        for number, values in changes.items():
            bank.update_point(
                user=staff, point=ControlPoint.objects.get(number=number), values=values
            )
    sections, benchmarks = made_up_levelling()
    with acting_as(contractor):
        systems.keep_fitted(
            user=contractor,
            calculation=_calculate(demo, "local-fit", title=LOCAL_NAME, from_bank=True),
        )
        _calculate(
            demo,
            "levelling",
            title="Niwelacja III klasy, dane zmyślone",
            network_class="III",
            sections=demo.sample("niwelacja-odcinki.txt", sections),
            benchmarks=demo.sample("niwelacja-repery.txt", benchmarks),
            stations=demo.sample("niwelacja-dziennik.txt", made_up_stations(sections)),
        )


def _calculate(demo: Demo, tool: str, **given: Any) -> Calculation:
    user = demo.users["contractor"]
    form = validated(CALCULATORS[tool](given, given, access=Access.of(user, demo.project)))
    calculation = calculations.start(
        user=user, project=demo.project, tool=tool, values=form.cleaned_data
    )
    jobs.run(calculation.job_id)
    return Calculation.objects.get(pk=calculation.pk)
