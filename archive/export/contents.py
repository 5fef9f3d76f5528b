"""What an export holds: a table for each part, and a folder for each part that has files."""

from dataclasses import dataclass, field
from typing import Any

from django.apps import apps

from projects.models.activity import SHOWN_WHEN
from transforms.downloads import NAMES


@dataclass(frozen=True)
class Part:
    label: str
    title: str
    #: Of its table, and of its folder.
    name: str
    #: The field that leads to the record it belongs to, in whose folder its files go.
    owner: str = ""
    #: By field, the names of its files: `{0}` is the record. The default is the record's `name`.
    files: dict[str, str] = field(default_factory=dict)
    #: Whether each record has a folder of its own.
    folders: bool = False

    @property
    def model(self) -> Any:
        return apps.get_model(self.label)

    def records(self, project_id: int) -> Any:
        """Without what is still a firm's own business, such as a draft and its files."""
        path = f"{self.owner}__project" if self.owner else "project"
        if self.label == "projects.Project":
            path = "pk"
        rows = self.model._base_manager.filter(**{path: project_id}).order_by("pk")
        main = self.model._meta.get_field(self.owner).related_model if self.owner else self.model
        if main in SHOWN_WHEN:
            shown = main._base_manager.filter(SHOWN_WHEN[main])
            rows = rows.filter(**{f"{self.owner or 'pk'}__in": shown})
        return rows


_RUN_FILES = {key: name.format("{0.pk}") for key, name in NAMES.items()}
_REPORT_DATA = {"report_data": "dane-sprawozdania.json"}

PARTS = (
    Part(
        "projects.Project",
        "Projekt",
        "projekt",
        files={"boundary_file": "{0.boundary_name}", "outline": "obrys.json"},
    ),
    Part("projects.CadastralUnit", "Jednostki ewidencyjne", "jednostki"),
    Part("projects.Obreb", "Obręby", "obreby"),
    Part("projects.ObrebBoundary", "Granice obrębów", "granice-obrebow"),
    Part("projects.Contractor", "Wykonawcy", "wykonawcy"),
    Part("projects.Membership", "Uczestnicy", "uczestnicy"),
    Part("projects.ScopeRow", "Zakres prac", "zakres"),
    Part("projects.OperatPeriod", "Operaty według okresów", "okresy"),
    Part("projects.Stage", "Etapy", "etapy"),
    Part(
        "projects.Document",
        "Dokumenty",
        "dokumenty",
        files={"file": "{0.file_name}", "original": "bez-podpisow.pdf", "data": "dane.json"},
        folders=True,
    ),
    Part(
        "projects.Signature",
        "Podpisy",
        "podpisy",
        "document",
        {"file": "podpis-{0.pk}-{0.name}", "evidence": "podpis-{0.pk}-dowody.json.zlib"},
    ),
    Part(
        "projects.Reexamination",
        "Ponowne badania podpisów",
        "ponowne-badania-podpisow",
        "document",
        {"earlier_evidence": "podpis-{0.signature_id}-dowody-sprzed-badania-{0.pk}.json.zlib"},
    ),
    Part(
        "deliverables.Deliverable",
        "Produkty",
        "produkty",
        "",
        {"issued_file": "{0.issued_name}"},
        True,
    ),
    Part("deliverables.IssuedFile", "Wydane dane", "wydane-dane", "deliverable"),
    Part("deliverables.Round", "Przekazania", "przekazania", "", {"report": "kontrola.pdf"}, True),
    Part("deliverables.RoundFile", "Przekazane pliki", "przekazane-pliki", "round"),
    Part("deliverables.CheckFinding", "Wyniki kontroli", "wyniki-kontroli", "round"),
    Part("deliverables.WarningDecision", "Decyzje o ostrzeżeniach", "decyzje-o-ostrzezeniach"),
    Part("deliverables.RuleProfile", "Zestaw wag kontroli", "zestaw-wag"),
    Part("deliverables.RuleSetting", "Ustawienia kontroli", "ustawienia-kontroli"),
    Part("deliverables.Defect", "Usterki", "usterki", folders=True),
    Part("deliverables.DefectAttachment", "Załączniki usterek", "zalaczniki-usterek", "defect"),
    Part("materials.Material", "Materiały zasobu", "materialy"),
    Part("materials.Coverage", "Obręby materiałów", "obreby-materialow", "material"),
    Part("materials.Scan", "Skany", "skany"),
    Part("materials.Loan", "Wypożyczenia", "wypozyczenia"),
    Part("materials.Analysis", "Analiza materiałów", "analiza"),
    Part(
        "transforms.Transformation",
        "Transformacje",
        "transformacje",
        files={**_RUN_FILES, **_REPORT_DATA, "outline": "obrys.json"},
        folders=True,
    ),
    Part("transforms.InputFile", "Dane do transformacji", "dane-transformacji", "run"),
    Part("transforms.Residual", "Odchyłki", "odchylki", "run"),
    Part(
        "transforms.Transformation_materials",
        "Materiały transformacji",
        "materialy-transformacji",
        "transformation",
    ),
    Part("transforms.Calculation", "Obliczenia", "obliczenia", "", _REPORT_DATA, True),
    Part("transforms.CalculationFile", "Pliki obliczeń", "pliki-obliczen", "calculation"),
    Part("transforms.ControlPoint", "Bank osnów", "osnowa"),
    Part("transforms.BankImport", "Importy osnowy", "importy-osnowy"),
    Part(
        "transforms.NamedSystem", "Układy lokalne", "uklady-lokalne", "", {"file": "par.lok"}, True
    ),
    Part("protocols.Comparison", "Porównania EGiB", "porownania", folders=True),
    Part("protocols.ComparisonFile", "Porównane pliki", "porownane-pliki", "comparison"),
    Part("protocols.Finding", "Rozbieżności EGiB", "rozbieznosci"),
    Part("protocols.Protocol", "Protokoły", "protokoly", folders=True),
    Part("protocols.Protocol_authors", "Autorzy protokołów", "autorzy-protokolow", "protocol"),
    Part("protocols.Declarant", "Składający oświadczenia", "oswiadczenia", "protocol"),
    Part("protocols.Attachment", "Załączniki protokołów", "zalaczniki", "protocol"),
    Part(
        "projects.Import", "Pliki wczytane do importu", "importy", files={"file": "{0.file_name}"}
    ),
)
