from django.utils.translation import gettext as _

from risk.common.errors import found
from risk.scales.definitions import ScaleDefinition
from risk.scales.models import Scale
from risk.studies.models import Study


def current_scale(study: Study, key: str) -> Scale:
    newest = study.scales.filter(key=key).order_by("version").last()
    return found(newest, _("The study has no such scale."))


def store_scale(study: Study, definition: ScaleDefinition) -> Scale:
    return study.scales.create(**definition.model_dump())


def ensure_scale(study: Study, definition: ScaleDefinition) -> Scale:
    """The study's own copy, made on first need."""
    return study.scales.filter(key=definition.key).first() or store_scale(study, definition)
