"""Which kinds of object may be points, lines or areas, as GUGiK's validator has it.

Several points, lines or areas count as one. A kind that is not listed may have any geometry.
"""

from formats.datamodel.model import AREA, LINE, POINT

#: Class, kinds, the dimensions that their geometry may have.
GEOMETRIES = (
    ("OT_Budowle", "f", (POINT,)),
    ("OT_Budowle", "k o c z s w b a m r", (AREA,)),
    ("OT_Budowle", "n", (LINE, AREA)),
    ("OT_Budowle", "t p d", (POINT, AREA)),
    ("OT_Komunikacja", "j c g u r s m z w e n a i", (LINE, AREA)),
    ("OT_Komunikacja", "k b y t l", (LINE,)),
    ("OT_SportIRekreacja", "b p z i", (AREA,)),
    ("OT_SportIRekreacja", "w", (LINE,)),
    ("OT_ZagospodarowanieTerenu", "z k c t", (AREA,)),
    ("OT_ZagospodarowanieTerenu", "l g", (POINT,)),
    ("OT_Wody", "p s j l z t o w g", (AREA,)),
    ("OT_Wody", "m", (LINE, AREA)),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "t w i s r j d", (AREA,)),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "o", (POINT, AREA)),
    ("EGB_ObiektTrwaleZwiazanyZBudynkiem", "t w i s r j d", (AREA,)),
    ("EGB_ObiektTrwaleZwiazanyZBudynkiem", "o", (POINT, AREA)),
    ("GES_UrzadzeniaTowarzyszczaceLiniowe", "l o", (LINE,)),
    ("GES_InneUrzadzeniaTowarzyszace", "k w", (POINT, AREA)),
    ("GES_InneUrzadzeniaTowarzyszace", "p", (POINT,)),
    ("GES_InneUrzadzeniaTowarzyszace", "b", (AREA,)),
    ("GES_UrzadzeniaSiecWodociagowa", "w h d s g", (POINT,)),
    ("GES_UrzadzeniaSiecWodociagowa", "r", (AREA,)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "w e", (POINT,)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "s k m", (POINT, AREA)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "l", (LINE,)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "d n", (AREA,)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "t l o m", (POINT,)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "s a", (POINT, AREA)),
    ("GES_UrzadzeniaSiecGazowa", "w", (POINT,)),
    ("GES_UrzadzeniaSiecGazowa", "n v", (AREA,)),
    ("GES_UrzadzeniaSiecGazowa", "s", (POINT, AREA)),
    ("GES_UrzadzeniaSiecCieplownicza", "w", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "k", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "s w", (POINT, AREA)),
)
