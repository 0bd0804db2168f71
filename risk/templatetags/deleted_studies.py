from django import template

from risk.common.users import User
from risk.studies.deleting import restorable

register = template.Library()


@register.filter
def can_restore_a_study(user: User) -> bool:
    return restorable(user).exists()
