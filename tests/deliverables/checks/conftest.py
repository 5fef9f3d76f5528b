import io
import zipfile

import pytest

from config.demo.delivery import made_up_pack


@pytest.fixture
def stand_in(tmp_path):
    zipfile.ZipFile(io.BytesIO(made_up_pack())).extractall(tmp_path / "pack")
    return tmp_path / "pack"


@pytest.fixture
def xsd(shared):
    return shared / "formats/xsd"
