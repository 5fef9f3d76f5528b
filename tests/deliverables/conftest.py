import pytest

from config.demo.delivery import made_up_pack
from deliverables.services import packs
from tests.world import upload


@pytest.fixture
def pack(world):
    return packs.install(user=world.admin, upload=upload("schematy.zip", made_up_pack()))
