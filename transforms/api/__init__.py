"""The API's routes for transformations, inside a project."""

from rest_framework.routers import SimpleRouter

from transforms.api.runs import Transformations

router = SimpleRouter(use_regex_path=False)
router.register("transformations", Transformations, "transformation")

urlpatterns = router.urls
