"""The 2021 data model of BDOT500, GESUT and the drawable part of EGiB, with Polish names.

>>> title("OT_Komunikacja", "j")
'Jezdnia'
>>> describe("GES_PrzewodGazowy", {"typPrzewodu": "n", "srednica": "63"})
[('Typ przewodu', 'niskiego ciśnienia'), ('Średnica', '63 mm')]
"""

from formats.datamodel.classes import CLASSES
from formats.datamodel.model import AREA, LINE, POINT, Attribute, FeatureClass
from formats.datamodel.wording import describe, title

__all__ = ["AREA", "CLASSES", "LINE", "POINT", "Attribute", "FeatureClass", "describe", "title"]
