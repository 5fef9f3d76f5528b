"""For tests of what must never be stored."""

from django.apps import apps


def everything_stored(*except_models):
    return "\n".join(
        repr(list(model._base_manager.values_list()))
        for model in apps.get_models()
        if model not in except_models
    )
