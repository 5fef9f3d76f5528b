"""The API's routes for transformations, inside a project."""

from rest_framework.routers import SimpleRouter

from transforms.api.bank import ControlPoints
from transforms.api.calculations import Calculations
from transforms.api.runs import Transformations
from transforms.api.systems import Converter, LocalSystems

router = SimpleRouter(use_regex_path=False)
router.register("transformations", Transformations, "transformation")

router.register("control-points", ControlPoints, "control-point")
router.register("calculations", Calculations, "calculation")
router.register("local-systems", LocalSystems, "local-system")
router.register("converter", Converter, "converter")

urlpatterns = router.urls
