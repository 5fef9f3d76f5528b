"""Which kinds of object may be points, lines or areas."""

from formats.datamodel.model import AREA, LINE, POINT

#: Class, kinds, the dimensions that their geometry may have.
GEOMETRIES = (
    ("OT_Budowle", "k c z s w b a m r", (AREA,)),
    ("OT_Budowle", "n", (LINE, AREA)),
    ("OT_Budowle", "o f t p d", (POINT, AREA)),
    ("OT_Komunikacja", "j c g u s m w e n a", (AREA,)),
    ("OT_Komunikacja", "k b y t l", (LINE,)),
    ("OT_Komunikacja", "r z", (LINE, AREA)),
    ("OT_SportIRekreacja", "b p z", (AREA,)),
    ("OT_SportIRekreacja", "w", (LINE,)),
    ("OT_ZagospodarowanieTerenu", "z k c t", (AREA,)),
    ("OT_ZagospodarowanieTerenu", "l g", (POINT,)),
    ("OT_Wody", "p s w g", (AREA,)),
    ("OT_Wody", "m j l z t o", (LINE, AREA)),
    ("OT_ObiektTrwaleZwiazanyZBudynkami", "t w i s r j d", (AREA,)),
    ("EGB_ObiektTrwaleZwiazanyZBudynkiem", "t w i s r j d", (AREA,)),
    ("GES_UrzadzeniaTowarzyszczaceLiniowe", "l o", (LINE, AREA)),
    ("GES_InneUrzadzeniaTowarzyszace", "k w", (POINT, AREA)),
    ("GES_InneUrzadzeniaTowarzyszace", "b", (AREA,)),
    ("GES_UrzadzeniaSiecWodociagowa", "w h d", (POINT,)),
    ("GES_UrzadzeniaSiecWodociagowa", "r s g", (POINT, AREA)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "w", (POINT,)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "s k m d n", (POINT, AREA)),
    ("GES_UrzadzeniaSiecKanalizacyjna", "l", (LINE, AREA)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "o", (POINT,)),
    ("GES_UrzadzeniaSiecElektroenergetyczna", "s t m a l", (POINT, AREA)),
    ("GES_UrzadzeniaSiecGazowa", "w", (POINT,)),
    ("GES_UrzadzeniaSiecGazowa", "s n v", (POINT, AREA)),
    ("GES_UrzadzeniaSiecCieplownicza", "w", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "k", (POINT,)),
    ("GES_UrzadzeniaSiecTelekomunikacyjna", "s w", (POINT, AREA)),
)
