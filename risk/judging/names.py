"""How an answer's author is shown. A study that hides names shows a stable alias instead."""

from django.db.models import Case, Q, QuerySet, When
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from risk.studies.models import Expert, Study

# The history entries that hold somebody's answer.
ANSWER_ENTRIES = Q(action__regex=r"^(judgement|priority|ordering|interaction)\.")


class Names:
    def __init__(self, study: Study, reader_id: int | None = None) -> None:
        """The reader's own answers keep their name."""
        self.study, self.reader_id, self.hidden = study, reader_id, study.hide_names

    def hides(self, expert: Expert) -> bool:
        return self.hidden and (self.reader_id is None or expert.user_id != self.reader_id)

    def key(self, expert: Expert) -> str:
        return _alias(expert) if self.hides(expert) else expert.key

    def name(self, expert: Expert) -> str:
        return _("Expert %s") % _alias(expert)[:4] if self.hides(expert) else expert.name

    def in_order(self, answers: QuerySet, *fields: str) -> QuerySet:
        """With names hidden, not in the order given: that would tell who gave which."""
        experts = sorted(self.study.experts.all(), key=_alias) if self.hidden else []
        if not experts:
            return answers.order_by("pk")
        by_alias = Case(*(When(expert=each, then=i) for i, each in enumerate(experts)), default=0)
        return answers.order_by(by_alias, *fields)


def _alias(expert: Expert) -> str:
    # Keyed by the server's secret, so that it cannot be worked out from the list of experts.
    return salted_hmac("expert alias", str(expert.pk), algorithm="sha256").hexdigest()[:10].upper()
