"""The status report for a period, as PDF and XLSX. It is Polish, and shows what its reader may see."""

import datetime

from django import forms
from django.http import FileResponse
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from core.forms import DateField
from core.pdf.forms import report_to_pdf
from core.templatetags.psip import deadline
from core.views.downloads import attachment
from formats.exports import FormSheet, form_to_xlsx
from formats.report import Block, Heading, Paragraph, Report, Table, day_text
from projects.access import Access
from projects.status.overview import Overview
from projects.status.trackers import PACE_DAYS, TRACKERS, measures_of


class ReportForm(forms.Form):
    since = DateField(label=_("From"), initial=lambda: timezone.localdate().replace(day=1))
    until = DateField(label=_("Until"), initial=timezone.localdate)
    kind = forms.ChoiceField(label=_("Format"), choices=[("pdf", "PDF"), ("xlsx", "XLSX")])

    def clean(self) -> None:
        data = self.cleaned_data
        if "since" in data and "until" in data and data["since"] > data["until"]:
            self.add_error("until", _("The period ends before it begins."))


def status_report(
    access: Access, since: datetime.date, until: datetime.date, kind: str
) -> FileResponse:
    subtitle = f"{access.project}, okres od {day_text(since)} do {day_text(until)}"
    note = f"Zdarzenia dotyczą podanego okresu; pozostałe dane to stan na {day_text(timezone.localdate())}."
    with translation.override("pl"):
        tables = _tables(access, since, until)
    if kind == "xlsx":
        sheets = [
            FormSheet(name, [name, subtitle], t.header, [45] + [18] * len(t.header), t.rows, [note])
            for name, t in tables.items()
        ]
        data = form_to_xlsx(sheets)
    else:
        blocks: list[Block] = [Paragraph(note)]
        for name, table in tables.items():
            blocks += [Heading(name), table if table.rows else Paragraph("Brak danych.")]
        data = report_to_pdf(Report("Raport o stanie prac", subtitle, blocks).to_json())
    return attachment(data, f"raport-{since}-{until}.{kind}")


def _tables(access: Access, since: datetime.date, until: datetime.date) -> dict[str, Table]:
    overview = Overview.of(access)
    events = [
        [str(label), str(count)]
        for tracker in TRACKERS
        for label, count in tracker.events(access, since, until)
    ]
    waiting = [
        [str(m.label), str(m.records.filter(project=access.project).count())]
        for m in measures_of(access.user)
    ]
    stages = [
        [
            s.name,
            day_text(s.starts_on),
            deadline(s.due_on),
            str(s.status.label),
            day_text(s.accepted_on),
        ]
        for s in overview.stages
    ]
    paces = [
        [str(p.label), str(p.share.done), str(p.share.total), str(p.recent), day_text(p.finish)]
        for p in overview.paces
    ]
    matrix = [
        [str(obreb), *(f"{s.done} z {s.total}" if s else "–" for s in shares)]
        for obreb, shares in overview.matrix
    ]
    columns = [str(track.label) for track in overview.tracks]
    return {
        "Zdarzenia w okresie": Table(["Zdarzenie", "Liczba"], events, (1,)),
        "Etapy": Table(["Etap", "Początek", "Termin", "Stan", "Odebrano"], stages),
        "Postęp i prognoza": Table(
            [
                "Praca",
                "Wykonano",
                "Łącznie",
                f"W ostatnich {PACE_DAYS} dniach",
                "Koniec przy tym tempie",
            ],
            paces,
            (1, 2, 3, 4),
        ),
        "Stan bieżący": Table(["Pozycja", "Liczba"], waiting, (1,)),
        "Obręby": Table(["Obręb", *columns], matrix, tuple(range(1, len(columns) + 1))),
    }
