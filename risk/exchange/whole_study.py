"""A study with its revisions, which are documents themselves, out and in."""

from typing import Any

from django.db import transaction

from risk.common.users import User
from risk.document.exporting import Json, export_with_records, sparse
from risk.document.importing import store_document
from risk.document.reading import check_document
from risk.document.revision_shapes import ApprovalRecord
from risk.revisions.models import Approval, Revision
from risk.studies.models import Member
from risk.studies.moments import at_one_moment


def export_document(member: Member) -> Json:
    # Otherwise an edit in between could leave a judgement without its chain.
    with at_one_moment(member.study_id) as study:
        revisions = list(map(_revision, study.revisions.order_by("number")))
        return export_with_records(study) | sparse(revisions=revisions)


def _revision(revision: Revision) -> Json:
    names = ("number", "note", "frozen_by", "frozen_at", "warnings_acknowledged", "circumstances")
    return sparse(
        **{name: getattr(revision, name) for name in names},
        approvals=[
            {"name": x["name"]} | sparse(**x)
            for x in revision.approvals.values(*ApprovalRecord.model_fields)
        ],
        document=revision.document,
    )


def import_document(user: User, data: Any, origin: dict[str, Any] | None = None) -> Member:
    """`origin` is what the history should say of the file."""
    checked = check_document(data)
    with transaction.atomic():
        lead = store_document(user, checked, origin)
        for given in checked.document.revisions:
            fields = given.model_dump(exclude={"approvals"})
            revision = lead.study.revisions.create(**fields, imported=True)
            Approval.objects.bulk_create(
                Approval(revision=revision, **x.model_dump()) for x in given.approvals
            )
    return lead
