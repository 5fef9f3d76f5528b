"""The API's routes for the inventory and the analysis, inside a project."""

from rest_framework.routers import SimpleRouter

from materials.api import analysis, inventory, scans

router = SimpleRouter(use_regex_path=False)
router.register("materials", inventory.Materials, "material")
router.register("loans", inventory.Loans, "loan")
router.register("scans", scans.Scans, "scan")
router.register("analysis", analysis.Entries, "analysis")

urlpatterns = router.urls
