import io
from contextlib import ExitStack
from functools import partial
from itertools import count

import pytest

from maps.index import MapIndex, build_index
from tests import gml


@pytest.fixture
def indexed(tmp_path):
    """Indexes features as one GML file, or `files` by their names, and opens the index."""
    numbers = count()
    with ExitStack() as stack:

        def index(*features, files=None, **options):
            path = tmp_path / f"{next(numbers)}.index"
            files = files or {"a.gml": gml.collection(*features)}
            sources = [(name, partial(io.BytesIO, data)) for name, data in files.items()]
            summary = build_index(sources, path, **options)
            opened = stack.enter_context(MapIndex(path))
            assert opened.summary == summary
            opened.path = path
            return opened

        yield index
