"""Starting a calculation, and the worker's part of it."""

import json
from collections.abc import Collection, Iterable
from typing import Any

from django.core.files import File
from django.db import models, transaction
from django.utils import timezone

from core.catalogue import translator
from core.models import Job, User
from core.pdf.forms import report_to_pdf
from core.services import files, jobs, records
from core.services.jobs import Attempt
from formats.messages import Refusal, listing, msg
from formats.report import Heading, Paragraph, Report, Table, day_text
from projects.access import require, require_own
from projects.models import Project
from projects.roles import Right
from transforms.calculators import CALCULATORS
from transforms.calculators.base import points_of
from transforms.models import Calculation, CalculationFile, Transformation
from transforms.tools.outcome import Input, Outcome

JOB = "calculation"
MAX_BYTES = 200_000_000
REPORT = "raport.pdf"


def start(*, user: User, project: Project, tool: str, values: dict[str, Any]) -> Calculation:
    """`values` are those of the tool's valid form."""
    access = require(user, project, Right.TRANSFORM)
    assert access.contractor
    stored = {
        role: files.store_upload(value, MAX_BYTES)
        for role, value in values.items()
        if isinstance(value, File)
    }
    parameters = {
        name: value.pk if isinstance(value, models.Model) else value
        for name, value in values.items()
        if name not in (*stored, "title")
    }
    calculation = Calculation(
        project=project,
        contractor=access.contractor,
        tool=tool,
        title=values["title"],
        parameters=parameters,
    )
    return _launch(
        user,
        calculation,
        [CalculationFile(role=role, name=name, file=file) for role, (name, file) in stored.items()],
    )


def rerun(*, user: User, calculation: Calculation, exclude: Collection[str] = ()) -> Calculation:
    """A new calculation from this one's stored input. A local fit can leave out more points."""
    require_own(user, calculation.project, Right.TRANSFORM, calculation.contractor_id)
    inputs = [
        CalculationFile(role=item.role, name=item.name, file=item.file)
        for item in calculation.files.exclude(role="")
    ]
    parameters = calculation.parameters
    if exclude:
        lists = [points_of(_input(item)) for item in inputs if item.role == "local"]
        if unknown := set(exclude).difference(*(points.numbers for points in lists)):
            raise Refusal(
                msg("Not among the fit points: %(numbers)s.", numbers=listing(sorted(unknown)))
            )
        parameters = parameters | {"excluded": sorted({*parameters.get("excluded", ()), *exclude})}
    copied = {
        name: getattr(calculation, name) for name in ("project", "contractor", "tool", "title")
    }
    return _launch(user, Calculation(parent=calculation, parameters=parameters, **copied), inputs)


@transaction.atomic
def _launch(user: User, calculation: Calculation, inputs: list[CalculationFile]) -> Calculation:
    """The same calculation sent again while it is at work, as by a double click, starts once."""
    records.locked(calculation.contractor)
    same = {name: getattr(calculation, name) for name in ("contractor", "tool", "title", "parent")}
    for twin in Calculation.objects.filter(**same, job__state__in=Job.PENDING):
        if twin.parameters == calculation.parameters and _given(twin.files.all()) == _given(inputs):
            return twin
    records.save(calculation, {"created_by": user, "job": jobs.enqueue(kind=JOB, user=user)})
    for item in inputs:
        item.calculation = calculation
    CalculationFile.objects.bulk_create(inputs)
    return calculation


def _given(items: Iterable[CalculationFile]) -> set[tuple[str, str, str]]:
    return {(item.role, item.name, item.file_id) for item in items if item.role}


def _input(item: CalculationFile) -> Input:
    return Input(item.name, files.read_stored(item.file))


def compute(attempt: Attempt) -> None:
    calculation = Calculation.objects.get(job=attempt.job)
    attempt.report(5, msg("Reading the files"))
    inputs = {item.role: _input(item) for item in calculation.files.all()}
    outcome = CALCULATORS[calculation.tool].compute(calculation, inputs)
    attempt.report(70, msg("Making the PDF"))
    report = _report(calculation, outcome).to_json()
    results = [
        CalculationFile(
            calculation=calculation, name=files.clean_name(name), file=files.store(data)
        )
        for name, data in (outcome.files | {REPORT: report_to_pdf(report)}).items()
    ]
    values = {
        "passed": outcome.passed,
        "verdict": outcome.verdict.to_json(),
        "figures": outcome.figures,
        "report_data": files.store_json(report),
    }
    with attempt.finishing():
        CalculationFile.objects.bulk_create(results)
        records.save(records.locked(calculation), values)


def _report(calculation: Calculation, outcome: Outcome) -> Report:
    author = calculation.created_by
    facts = [
        ["Zamówienie", calculation.project.name],
        ["Wykonawca", calculation.contractor.name],
        ["Autor obliczeń", ", uprawnienia: ".join(filter(None, [str(author), author.licence]))],
        ["Data", day_text(timezone.localdate(calculation.created_at))],
    ]
    if run := calculation.parameters.get("run"):
        facts.append(["Transformacja", str(Transformation.objects.get(pk=run))])
    blocks = [
        Table([], facts),
        Paragraph(outcome.verdict.text(translator("pl")), strong=True),
        *outcome.blocks,
        Heading("Pliki wejściowe"),
        Table(["Plik", "SHA-256"], [[item.name, item.file_id] for item in calculation.files.all()]),
    ]
    return Report(CALCULATORS[calculation.tool].heading, str(calculation), blocks)


def report_of(calculation: Calculation) -> dict[str, Any] | None:
    data = calculation.report_data
    return json.loads(files.read_stored(data)) if data else None
