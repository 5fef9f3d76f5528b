"""The API's routes for Annexes 6 and 7, inside a project."""

from rest_framework.routers import SimpleRouter

from protocols.api import comparisons, findings, ownerless

router = SimpleRouter(use_regex_path=False)
router.register("comparisons", comparisons.Comparisons, "comparison")
router.register("discrepancies", findings.Findings, "finding")
router.register("protocols", ownerless.Protocols, "protocol")

urlpatterns = router.urls
