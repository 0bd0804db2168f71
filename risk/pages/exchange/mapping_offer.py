"""What the preview says of a saved mapping, and the addresses that accept and decline it."""

from typing import Any
from urllib.parse import urlencode

from risk.common.users import User
from risk.exchange.saved_mappings import offer_for
from risk.files.recognition.reading import Reading
from risk.pages.exchange.preview_form import PreviewForm


def mapping_offer(
    user: User, reading: Reading | None, form: PreviewForm, query: dict[str, str]
) -> dict[str, Any] | None:
    if not reading or form.options.get("mapping") or query.get("offer") == "no":
        return None
    if not (offer := offer_for(user, reading)):
        return None
    # A custom column of another study is not on offer here.
    labels = form.roles | form.custom_roles
    roles = {column: role for column, role in offer.roles.items() if role in labels}
    is_read_so = form.report.ready and all(column.role == role for column, role in roles.items())
    if not roles or (is_read_so and not offer.header_row):
        return None
    accepting = {name: form.options[name] for name in form.base_fields if name in form.options}
    accepting |= {name: value for name, value in query.items() if name.startswith("word-")}
    accepting |= {"header_row": offer.header_row} if offer.header_row else {}
    accepting |= {f"column-{column.letter}": role for column, role in roles.items()}
    return {
        "saved": offer.saved,
        "header_row": offer.header_row,
        "roles": [(column, labels[role]) for column, role in roles.items()],
        "accept": urlencode(accepting),
        "decline": urlencode(query | {"offer": "no"}),
    }
