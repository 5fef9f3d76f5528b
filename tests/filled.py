"""A project that has a record for every route."""

from datetime import date

import shapely

from archive import services as exports
from config.demo.cadastre import OBREB, made_up_cadastre
from config.demo.delivery import made_up_gml
from config.demo.register import made_up_sketch
from core.models import User
from core.services import trust
from deliverables.services import accepted_warnings, defects, planning, trials
from formats.signatures.demo import DemoAuthority
from maps.models import Background
from materials.models import Analysis
from materials.services import loans, scans
from projects.importing import IMPORTERS
from projects.models import Contractor, Membership, Obreb, OperatPeriod, ScopeRow
from projects.services import boundaries, imports, members, setup, signing
from protocols.models import Finding
from tests.canaries import canary
from tests.samples import BOUNDARY, PARLOK, XADES
from tests.world import upload, work
from transforms.models import ControlPoint
from transforms.services import bank, calculations, runs, systems

#: Stands in every text that a user can type.
HOSTILE = "<script>alert(1)</script>"


def marked(kind):
    """A hostile text that also shows wherever a record of this kind gets out."""
    return f"{HOSTILE} {canary(kind)}"


def compare_lists(world, number):
    lists = {
        role: upload(f"{role}.txt", f'"{number}" 5401000 475300{n}')
        for n, role in enumerate(("first", "second"))
    }
    values = {"title": number, **lists}
    calculation = calculations.start(
        user=world.contractor, project=world.project, tool="double-entry", values=values
    )
    work()
    return calculation


def add_point(world, line):
    bank.import_points(
        user=world.staff,
        project=world.project,
        upload=upload("a", line),
        system="2000/24",
        stated={},
    )


def pinned_defect(world, submission, text):
    defect = defects.move_pin(
        user=world.staff, defect=world.defect(submission, text), corners=[(5_545_010, 8_410_010)]
    )
    photo = upload(f"{text}.png", made_up_sketch("u") + canary("photo").encode())
    return defects.attach(user=world.staff, defect=defect, uploads=[photo])


def try_out(world, deliverable):
    file = upload(f"{marked('trial')}.gml", made_up_gml("BDOT500", faulty=True))
    trial = trials.start(user=world.contractor, deliverable=deliverable, uploads=[file])
    work()
    return trial


def export_project(world):
    export = exports.start(user=world.staff, project=world.project)
    work()
    return export


def fill_world(world):
    values = {"name": HOSTILE, "county": HOSTILE}
    setup.update_project(user=world.manager, project=world.project, values=values)
    world.project = setup.set_boundary(
        user=world.manager, project=world.project, upload=upload("granica", BOUNDARY)
    )
    world.users["unconfirmed"] = User.objects.create_user("unconfirmed")
    unconfirmed = members.add_member(
        user=world.manager, project=world.project, account=world.unconfirmed, role="geodeta"
    )
    User.objects.update(last_name=HOSTILE, licence=HOSTILE)
    Obreb.objects.create(project=world.project, unit=world.unit, number=OBREB[-4:], name="Obręb")
    Obreb.objects.update(name=HOSTILE)
    boundaries.set_obreb_boundary(
        user=world.manager,
        obreb=world.obreb,
        geometry=shapely.box(8_400_000, 5_540_000, 8_401_000, 5_541_000),
        system="2000/24",
        source=HOSTILE,
    )
    materials = world.materials(HOSTILE, "P.1804.2015.2", kind=HOSTILE, remarks=marked("material"))
    world.agree(materials, marked("analysis"))
    loans.lend(
        user=world.staff,
        project=world.project,
        materials=materials,
        contractor=world.firm,
        lent_on=date(2026, 1, 5),
    )
    (scan,) = scans.add_scans(
        user=world.staff,
        project=world.project,
        uploads=[upload("P.1804.2015.2.png", made_up_sketch("x") + canary("scan").encode())],
    )
    document = world.issue("contractor", "annex-4", author=marked("document"), licence=HOSTILE)
    row = {"table": 3, "unit": world.unit, "values": {"area": "1", "software": HOSTILE}}
    table = upload("tabela.csv", f"Identyfikator;{HOSTILE}\n{marked('import')};x\n")
    comparison = world.compare(made_up_cadastre())
    protocol = world.protocol(parcels=marked("protocol"))
    Finding.objects.update(remarks=marked("finding"))
    deliverable = world.deliverable(note=marked("deliverable"))
    submission = world.deliver(
        deliverable, made_up_gml("BDOT500", faulty=True), comment=marked("round")
    )
    issued = upload(f"{marked('round')}.gml", made_up_gml("BDOT500", faulty=False))
    planning.set_issued_data(user=world.staff, deliverable=deliverable, upload=issued)
    accepted_warnings.accept(
        user=world.staff,
        submission=submission,
        findings=submission.findings.filter(severity="warning"),
        reason=marked("round"),
    )
    defect = pinned_defect(world, submission, marked("defect"))
    calculation = compare_lists(world, marked("calculation"))
    add_point(world, f'"{HOSTILE}" 5545000 8410000 II {marked("point")}')
    parlok = PARLOK.replace("ZMYŚLONY", marked("system")).encode()
    return {
        "calculation": calculation,
        "typed": calculation.files.first(),
        "point": ControlPoint.objects.get(),
        "system": systems.keep(
            user=world.contractor, project=world.project, name="par.lok", data=parlok
        ),
        "stage": deliverable.stage,
        "deliverable": deliverable,
        "issued": deliverable.issued_files.get(),
        "round": submission,
        "trial": try_out(world, deliverable),
        "delivered": submission.files.get(),
        "defect": defect,
        "photo": defect.attachments.get(),
        "comparison": comparison,
        "register": comparison.files.get(),
        "finding": Finding.objects.filter(code=3).first(),
        "protocol": protocol,
        "declarant": protocol.declarants.get(),
        "attachment": protocol.attachments.get(),
        "root": trust.add_roots(user=world.admin, upload=upload("root.der", DemoAuthority().root))[
            0
        ],
        "background": Background.objects.create(
            label=HOSTILE, address="https://example.org/wms", layers=HOSTILE, attribution=HOSTILE
        ),
        "scope-row": ScopeRow.objects.create(project=world.project, **row),
        "period": OperatPeriod.objects.create(
            project=world.project, name=HOSTILE, count=5, first_year=2000
        ),
        "document": document,
        "signature": signing.upload_signed(
            user=world.contractor, document=document, upload=upload("x.xades", XADES)
        ),
        "import": imports.upload(
            user=world.staff, project=world.project, importer=IMPORTERS["inventory"], file=table
        ),
        "material": materials.get(identifier="P.1804.2015.2"),
        "scan": scan,
        "user": world.staff,
        "project": world.project,
        "unit": world.unit,
        "obreb": world.obreb,
        "contractor": world.firm,
        "member": world.contractor.memberships.get(),
        "unconfirmed": unconfirmed,
        "analysis": Analysis.objects.first(),
        "run": world.run(title=marked("run")),
        "draft": world.draft(title=marked("draft")),
        "export": export_project(world),
    }


def grow_world(world, records):
    """More of everything that is listed."""
    for i in range(3):
        firm = Contractor.objects.create(project=world.project, name=f"Firma {i}")
        Membership.objects.create(
            project=world.project,
            user=User.objects.create_user(f"u{i}"),
            role="contractor",
            contractor=firm,
        )
        Obreb.objects.create(project=world.project, unit=world.unit, number=f"010{i}", name="Obręb")
        runs.start(user=world.contractor, run=world.draft())
        materials = world.materials(f"P.1804.2016.{i}", obreby=[world.obreb])
        world.agree(materials)
        loans.lend(
            user=world.staff,
            project=world.project,
            materials=materials,
            contractor=firm,
            lent_on=date(2026, 1, 5),
        )
        scans.add_scans(
            user=world.staff, project=world.project, uploads=[upload(f"P.1804.2016.{i}.txt", "x")]
        )
        world.document("contractor", "annex-4", materials=[materials.get().pk])
        world.protocol()
        compare_lists(world, str(i))
        add_point(world, f"{i} 554600{i} 8410000")
        faulty = made_up_gml("BDOT500", faulty=True)
        world.defect(world.deliver(world.deliverable(), faulty))
        pinned_defect(world, world.deliver(records["deliverable"], faulty + b" " * (i + 1)), "x")
        world.compare(made_up_cadastre(mended=True))
    try_out(world, records["deliverable"])
