from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from materials.lookup import Register
from materials.models import Material
from projects.models import Project
from tests.world import PROJECT


def test_job_numbers_stored_in_one_text_are_kept_and_each_is_found(transactional_db):
    project, first = Project.objects.create(**PROJECT), [("materials", "0001_initial")]
    latest = MigrationExecutor(connection).loader.graph.leaf_nodes()
    try:
        old = MigrationExecutor(connection).migrate(first).apps.get_model("materials", "Material")
        old.objects.create(project_id=project.pk, identifier="P.1", kerg="1/87, 2/87", key="p.1")
    finally:
        MigrationExecutor(connection).migrate(latest)
    [material] = Register(Material.objects.all()).named("2/87")
    assert (material.kerg, material.kergs) == ("1/87, 2/87", ["1/87", "2/87"])
