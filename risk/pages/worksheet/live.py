"""What an open grid asks every moment: whether the study has changed, and who else is there."""

import re

from django.http import HttpRequest, HttpResponse, JsonResponse

from risk.pages.access import study_page
from risk.studies import presence
from risk.studies.access import Right
from risk.studies.models import Member


@study_page(get=Right.READ, post=Right.READ)
def live(request: HttpRequest, member: Member) -> HttpResponse:
    if request.method != "POST":
        people = [
            {"name": x.user.name, "chain": x.present_on} for x in presence.others_present(member)
        ]
        return JsonResponse({"pulse": member.study.stage_pulse, "people": people})
    if "leaving" in request.POST:
        presence.report_leaving(member)
    else:
        chain = re.fullmatch(r"[0-9]{1,18}", request.POST.get("chain", ""))
        presence.report_presence(member, int(chain[0]) if chain else None)
    return HttpResponse(status=204)
