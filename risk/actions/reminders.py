"""One mail a day for each person whose actions are overdue, or due within a week."""

import logging
from datetime import date, timedelta
from smtplib import SMTPException

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core import mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from risk.actions.models import FINISHED, Action, Reminder
from risk.actions.services import own_actions
from risk.common.users import User

logger = logging.getLogger(__name__)

NOTICE = timedelta(days=7)
MOST_LISTED = 50


def send_reminders() -> None:
    if not settings.MAIL_CONFIGURED:
        return
    today = timezone.localdate()
    pressing = Action.objects.filter(due__lte=today + NOTICE).exclude(status__in=FINISHED)
    users = get_user_model().objects.filter(is_active=True, pk__in=pressing.values("owner"))
    for user in users.exclude(pk__in=Reminder.objects.filter(day=today).values("user")):
        if (message := _digest(user, today)) is None:
            continue
        try:
            # Connect first: a server that is down must not use up the day's one try.
            with mail.get_connection() as connection:
                if Reminder.objects.get_or_create(user=user, day=today)[1]:
                    connection.send_messages([message])
        except (SMTPException, OSError) as error:
            logger.warning("The reminder for user %s was not sent: %s", user.pk, error)
            if not Reminder.objects.filter(user=user, day=today).exists():
                return


def _digest(user: User, today: date) -> mail.EmailMessage | None:
    actions = list(own_actions(user).filter(due__lte=today + NOTICE).exclude(status__in=FINISHED))
    if not actions:
        return None
    late = sum(action.is_overdue for action in actions)
    subject = _("Your FMEA actions: %(late)d overdue, %(soon)d due within a week")
    context = {
        "user": user,
        "actions": actions[:MOST_LISTED],
        "more": len(actions[MOST_LISTED:]),
        "link": settings.PUBLIC_URL and settings.PUBLIC_URL + reverse("my-actions"),
    }
    body = render_to_string("actions/reminder.txt", context)
    return mail.EmailMessage(
        subject % {"late": late, "soon": len(actions) - late}, body, to=[user.email]
    )
