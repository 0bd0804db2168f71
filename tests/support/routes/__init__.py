"""Every route and method, with who may use it and a body that it takes."""

import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client

from fmea_site.accounts.models import ApiToken
from risk.exchange.handed_in import HandedIn
from risk.exchange.import_jobs import keep_upload
from risk.models import HistoryEntry
from tests.support.cases import case
from tests.support.invented import ACTION, DEFECTS, EVERY_ASK, PASSWORD
from tests.support.routes import (
    columns,
    controls,
    effects,
    files,
    grid,
    navigation,
    record,
    structure,
    upkeep,
)
from tests.support.routes.roles import (
    ADMINS,
    API,
    APPROVER,
    CONTRIBUTORS,
    LEADS,
    MEMBERS,
    PAGE,
    PUBLIC,
    TOKEN_OWNER,
    UPLOADER,
    USERS,
    reads,
)
from tests.support.sheets import as_csv, filled_in

PARTS = (columns, controls, effects, files, grid, navigation, record, structure, upkeep)
NEW_USER = {"name": "New", "email": "new@example.test", "password": PASSWORD}
ITEMS = [{"item": code, "term": "equal"} for code in "124"]
TERMS = [{"key": str(n), "label": f"Level {n}", "value": n} for n in (1, 2)]


class Multipart(str):
    """A body that goes as an uploaded file."""


def row_routes(plural, new, move):
    one = f"{API}{plural}/<row_id>/"
    return [
        ("GET", f"{API}{plural}/", MEMBERS),
        ("POST", f"{API}{plural}/", CONTRIBUTORS, new),
        ("GET", one, MEMBERS),
        ("PATCH", one, CONTRIBUTORS, {"cause" if plural == "chains" else "name": "New"}),
        ("DELETE", one, CONTRIBUTORS),
        ("POST", f"{one}move/", CONTRIBUTORS, move),
        ("POST", f"{one}duplicate/", CONTRIBUTORS),
    ]


# Method, route, who may, and the body or a function of the ids that makes it.
ROUTES = [
    *(entry for part in PARTS for entry in part.ROUTES),
    *reads("", PUBLIC, "healthz translations.js sign-in/ join/<secret>/"),
    *reads("api/v1/", PUBLIC, "schema/ docs/"),
    ("POST", "sign-in/", PUBLIC, {"username": "colleague@example.test", "password": PASSWORD}),
    ("POST", "join/<secret>/", PUBLIC, NEW_USER),
    ("GET", "setup/<secret>/", ()),
    ("POST", "setup/<secret>/", (), NEW_USER),
    *reads("", USERS, ". account/ account/password/ studies/new/ studies/import/"),
    ("POST", "sign-out/", USERS),
    ("POST", "account/", USERS, {"name": "A token"}),
    ("POST", "account/password/", USERS),
    ("POST", "account/tokens/<token_id>/revoke/", TOKEN_OWNER),
    ("GET", "users/", ADMINS),
    ("POST", "users/", ADMINS, NEW_USER),
    ("POST", "studies/new/", USERS, {"name": "New", "kind": "design", "scale_size": 5}),
    ("POST", "studies/import/", USERS),
    ("POST", "samples/<key>/", USERS),
    *reads(PAGE, MEMBERS, ". history/ team/ worksheet/ deleted/ scales/ rounds/ rankings/"),
    *reads(f"{PAGE}rounds/<number>/", MEMBERS, ". progress/"),
    *reads(f"{PAGE}rankings/<ranking_id>/", MEMBERS, ". progress/"),
    *reads(PAGE, LEADS, "settings/ scales/<key>/"),
    ("GET", f"{PAGE}rounds/<number>/rate/", CONTRIBUTORS),
    ("POST", f"{PAGE}settings/", LEADS, {"name": "Renamed", "kind": "process"}),
    ("POST", f"{PAGE}team/add/", LEADS, {"add-email": "outsider@example.test", "add-role": "lead"}),
    ("POST", f"{PAGE}team/<member_id>/", LEADS, {"role": "viewer"}),
    ("POST", f"{PAGE}invitations/", LEADS, {"role": "lead", "days": 1}),
    ("POST", f"{PAGE}invitations/<invitation_id>/revoke/", LEADS),
    ("POST", f"{PAGE}deleted/<deletion_id>/restore/", CONTRIBUTORS),
    ("POST", f"{PAGE}scales/<key>/", LEADS),
    ("POST", f"{PAGE}rounds/", LEADS, {"kind": "initial"}),
    ("POST", f"{PAGE}rounds/<number>/ballot/", LEADS, {"chain": "2"}),
    ("POST", f"{PAGE}rounds/<number>/close/", LEADS),
    ("POST", f"{PAGE}rankings/", LEADS, {"method": "rpn"}),
    *reads(PAGE, MEMBERS, "criteria/ defects/ comparisons/<number>/"),
    *reads(f"{PAGE}rounds/<number>/", CONTRIBUTORS, "prioritise/ order/ interact/"),
    ("POST", f"{PAGE}criteria/", LEADS, {"name": "New", "riskier": "lower"}),
    ("POST", f"{PAGE}criteria/<key>/", LEADS, {"name": "Renamed"}),
    ("POST", f"{PAGE}defects/", LEADS),
    ("POST", f"{PAGE}defects/period/", LEADS),
    ("POST", f"{PAGE}defects/<defect_id>/remove/", LEADS),
    ("GET", f"{PAGE}comparisons/new/", LEADS),
    ("POST", f"{PAGE}comparisons/new/", LEADS, {"methods": ["rpn", "grey"]}),
    *reads(API, MEMBERS, "methods/ comparisons/ comparisons/<number>/"),
    *reads(f"{API}defects/", MEMBERS, ". period/ contradictions/"),
    *reads(f"{API}rounds/<number>/", MEMBERS, "priorities/ orderings/ interactions/"),
    ("POST", f"{API}comparisons/", LEADS, {"methods": ["rpn", "grey"]}),
    ("POST", f"{API}criteria/", LEADS, {"name": "New"}),
    ("PATCH", f"{API}criteria/<key>/", LEADS, {"name": "Renamed"}),
    ("DELETE", f"{API}criteria/<key>/", LEADS),
    ("POST", f"{API}defects/", LEADS, DEFECTS[1:]),
    ("DELETE", f"{API}defects/<defect_id>/", LEADS),
    ("PUT", f"{API}defects/period/", LEADS, {}),
    ("DELETE", f"{API}defects/period/", LEADS),
    ("PUT", f"{API}rounds/<number>/priorities/", CONTRIBUTORS, [{"chain": "2", "value": "low"}]),
    ("PUT", f"{API}rounds/<number>/orderings/", CONTRIBUTORS, [{"criterion": "S", "items": ITEMS}]),
    (
        "PUT",
        f"{API}rounds/<number>/interactions/",
        CONTRIBUTORS,
        [{"from": "S", "to": "O", "term": None}],
    ),
    *reads(PAGE, MEMBERS, "rounds/<number>/agreement/ rounds/<number>/workshop/ chains/<row_id>/"),
    ("GET", f"{PAGE}rounds/<number>/projector/", LEADS),
    ("POST", f"{PAGE}rounds/<number>/projector/", LEADS),
    ("POST", f"{PAGE}rounds/<number>/accept/", LEADS),
    ("POST", f"{PAGE}rounds/<number>/further/", LEADS),
    ("POST", f"{PAGE}chains/<row_id>/", CONTRIBUTORS, {"text": "A comment"}),
    ("POST", f"{PAGE}chains/<row_id>/confirm/", LEADS, {"criterion": "S"}),
    ("POST", f"{API}confirmations/", LEADS, [{"chain": "4", "criterion": "O", "text_version": 1}]),
    ("POST", f"{PAGE}experts/<expert_id>/", LEADS, {"weight": "2"}),
    *reads(f"{API}rounds/<number>/", MEMBERS, "agreement/ cells/ agreed/ workshop/"),
    (
        "PUT",
        f"{API}rounds/<number>/agreed/",
        LEADS,
        [{"chain": "1", "criterion": "S", "value": 5, "reason": "Why", "base": None}],
    ),
    ("POST", f"{API}rounds/<number>/accept/", LEADS),
    ("POST", f"{API}rounds/<number>/further/", LEADS),
    ("PUT", f"{API}rounds/<number>/workshop/", LEADS, {"chain": "2"}),
    ("GET", f"{API}chains/<row_id>/comments/", MEMBERS),
    ("POST", f"{API}chains/<row_id>/comments/", CONTRIBUTORS, {"text": "A comment"}),
    ("PATCH", f"{API}experts/<expert_id>/", LEADS, {"weight": 2}),
    *reads("", USERS, "actions/ overview/ api/v1/actions/ api/v1/overview/ api/v1/suggestions/"),
    *reads(PAGE, MEMBERS, "copy/ actions/ outcomes/ findings/ revisions/"),
    *reads(API, MEMBERS, "actions/ actions/<action_id>/ outcomes/ risk-over-time/ findings/"),
    *reads(API, MEMBERS, "revisions/"),
    *(
        entry
        for prefix in (PAGE, API)
        for entry in [
            *reads(f"{prefix}revisions/<number>/", MEMBERS, ". changes/ report/"),
            ("POST", f"{prefix}copy/", MEMBERS, {"name": "A copy", "ratings": True}),
            ("POST", f"{prefix}actions/round/", LEADS),
            ("POST", f"{prefix}reviews/", LEADS, {"note": "Still holds"}),
        ]
    ),
    *(
        (method, PAGE + path, who)
        for method in ("GET", "POST")
        for path, who in {
            "actions/new/": CONTRIBUTORS,
            "actions/<action_id>/": CONTRIBUTORS,
            "chains/<row_id>/achieved/": LEADS,
            "chains/<row_id>/justification/": CONTRIBUTORS,
            "chains/<row_id>/severity/": LEADS,
            "revisions/new/": LEADS,
        }.items()
    ),
    ("POST", f"{PAGE}actions/forecast/", LEADS),
    ("POST", f"{PAGE}revisions/<number>/", APPROVER, {"decision": "approved"}),
    ("POST", f"{API}actions/", CONTRIBUTORS, ACTION),
    ("PATCH", f"{API}actions/<action_id>/", CONTRIBUTORS, {"status": "open", "due": "2027-01-01"}),
    ("DELETE", f"{API}actions/<action_id>/", LEADS),
    ("POST", f"{API}outcomes/", LEADS, [{"chain": "1", "criterion": "O", "value": 2}]),
    ("POST", f"{API}revisions/", LEADS, {"note": "Two", "approvers": ["viewer@example.test"]}),
    ("POST", f"{API}revisions/<number>/decision/", APPROVER, {"decision": "approved"}),
    *reads("", PUBLIC, "forgotten/ reset/<uidb64>/<token>/"),
    ("POST", "forgotten/", PUBLIC),
    ("POST", "reset/<uidb64>/<token>/", PUBLIC),
    *reads("sign-on/<provider_id>/", (), ". callback/"),
    ("GET", "users/<user_id>/", ADMINS),
    ("POST", "users/<user_id>/", ADMINS, {"is_active": "on"}),
    (
        "PATCH",
        "api/v1/users/<user_id>/",
        ADMINS,
        {"is_active": False, "successor": "lead@example.test"},
    ),
    ("POST", "api/v1/users/<user_id>/reset-link/", ADMINS),
    *reads("", UPLOADER, "uploads/<upload_id>/ imports/<job_id>/ api/v1/imports/<job_id>/"),
    ("POST", "uploads/<upload_id>/", UPLOADER),
    ("GET", f"{PAGE}import/", LEADS),
    ("POST", f"{PAGE}import/", LEADS),
    ("POST", f"{API}import/", LEADS, lambda ids: Multipart("Code,Failure mode\n9,New\n")),
    *reads(f"{PAGE}rounds/<number>/", CONTRIBUTORS, "offline/ scoring-sheet/"),
    ("POST", f"{PAGE}rounds/<number>/offline/", CONTRIBUTORS),
    ("GET", f"{API}rounds/<number>/scoring-sheet/", CONTRIBUTORS),
    (
        "POST",
        f"{API}rounds/<number>/scoring-sheet/",
        CONTRIBUTORS,
        lambda ids: Multipart(ids["scoring_sheet"]),
    ),
    *reads("api/v1/", USERS, "me/ tokens/ studies/ waiting/ samples/ methods/"),
    ("POST", "api/v1/me/password/", USERS, {"old_password": PASSWORD, "new_password": "a new one"}),
    ("POST", "api/v1/tokens/", USERS, {"name": "A token"}),
    ("DELETE", "api/v1/tokens/<token_id>/", TOKEN_OWNER),
    ("GET", "api/v1/users/", ADMINS),
    ("POST", "api/v1/users/", ADMINS, NEW_USER),
    ("POST", "api/v1/studies/", USERS, {"name": "New"}),
    ("POST", "api/v1/studies/import/", USERS, case("weaving")),
    ("POST", "api/v1/samples/<key>/", USERS),
    ("POST", "api/v1/invitations/accept/", USERS, lambda ids: {"secret": ids["secret"]}),
    *reads(API, MEMBERS, ". next-step/ history/ members/ experts/ criteria/ deletions/"),
    *reads(API, MEMBERS, "scales/ scales/<key>/ worksheet/ worksheet/<row_id>/ rounds/"),
    *reads(API, MEMBERS, "rankings/ rankings/<ranking_id>/"),
    *reads(f"{API}rounds/<number>/", MEMBERS, ". progress/ judgements/"),
    ("PATCH", API, LEADS, {"name": "Renamed"}),
    ("POST", f"{API}members/", LEADS, {"email": "outsider@example.test", "role": "viewer"}),
    ("PATCH", f"{API}members/<member_id>/", LEADS, {"role": "lead"}),
    ("DELETE", f"{API}members/<member_id>/", LEADS),
    ("GET", f"{API}invitations/", LEADS),
    ("POST", f"{API}invitations/", LEADS, {}),
    ("DELETE", f"{API}invitations/<invitation_id>/", LEADS),
    ("PUT", f"{API}scales/<key>/", LEADS, {"name": "Two", "base_version": 1, "terms": TERMS}),
    *row_routes("processes", {"name": "New"}, {"offset": 1}),
    *row_routes(
        "failure-modes",
        lambda ids: {"process": ids["processes"]},
        lambda ids: {"parent": ids["other_process"]},
    ),
    *row_routes("chains", lambda ids: {"failure_mode": ids["failure-modes"]}, {"offset": 1}),
    (
        "PATCH",
        f"{API}worksheet/",
        CONTRIBUTORS,
        lambda ids: {
            "cells": [{"kind": "chain", "id": ids["chains"], "field": "cause", "value": ""}]
        },
    ),
    ("POST", f"{API}worksheet/rows/", CONTRIBUTORS, {"rows": [{"failure_mode": "New"}]}),
    ("POST", f"{API}deletions/<deletion_id>/restore/", CONTRIBUTORS),
    ("POST", f"{API}rounds/", LEADS, {}),
    (
        "PUT",
        f"{API}rounds/<number>/judgements/",
        CONTRIBUTORS,
        [{"chain": "2", "criterion": "S", "value": 5}],
    ),
    ("POST", f"{API}rounds/<number>/reveal/", LEADS, {"chains": ["2"]}),
    ("POST", f"{API}rounds/<number>/revote/", LEADS, {"chains": ["1"]}),
    ("POST", f"{API}rounds/<number>/close/", LEADS),
    ("POST", f"{API}rankings/", LEADS, {"method": "rpn"}),
]


def ids_in_a_busy_study(cast):
    lead = cast.lead
    lead.user.is_admin = True
    lead.user.save()
    invitation = lead.ok("POST", "invitations/", {})
    lead.ok("POST", "defects/", [DEFECTS[0] | {"chain": "3"}])
    lead.ok("PUT", "defects/period/", {})
    lead.ok("POST", "comparisons/", {"methods": ["rpn", "grey"]})
    # In a process of its own, so that the first rows can be deleted with no confirmation.
    lead.ok("POST", "worksheet/rows/", {"rows": [{"process": "Packing", "failure_mode": "Torn"}]})
    lead.type_in("4", O=3)
    lead.ok("PATCH", f"failure-modes/{lead.chain('4')['failure_mode']}/", {"name": "Box is wet"})
    action = lead.ok("POST", "actions/", ACTION | {"chain": "4", "status": "completed"})
    lead.ok("POST", "revisions/", {"approvers": [lead.email]})
    of_parts = {name: x for part in PARTS for name, x in part.ids_in(cast).items()}
    cast.open_round(asks=EVERY_ASK)
    lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    table = b"Failure mode,S,O\nLeak,7,3\n"
    sheet = lead.client.get(
        f"/api/v1/studies/{cast.study}/rounds/1/scoring-sheet/?expert={lead.listed('experts/')[0]['id']}"
    )
    return {
        **of_parts,
        "job_id": lead.upload("/studies/import/?background=true", table).json()["id"],
        "upload_id": keep_upload(lead.user, HandedIn("a.csv", table, False)).pk,
        "scoring_sheet": as_csv(filled_in(sheet.content, {"2": {"S": 5}})),
        "study_id": cast.study,
        "number": 1,
        "user_id": cast.colleague.user.pk,
        "uidb64": "MQ",
        "token": "spent",
        "provider_id": "oidc",
        "action_id": action["id"],
        "expert_id": lead.listed("experts/")[0]["id"],
        "defect_id": lead.listed("defects/")[0]["id"],
        "other_process": lead.listed("processes/")[1]["id"],
        "secret": invitation["link"].split("/")[-2],
        "invitation_id": invitation["id"],
        "token_id": ApiToken.objects.get(user=lead.user).pk,
        "member_id": lead.listed("members/")[2]["id"],
        "deletion_id": lead.ok("DELETE", f"chains/{lead.chain('3')['id']}/?confirm=true")["id"],
        "ranking_id": lead.rank()["id"],
    } | {
        kind: lead.listed(f"{kind}/")[0]["id"] for kind in ("processes", "failure-modes", "chains")
    }


def attempt(cast, ids, role, method, route, body=None):
    """The response, and whether it wrote history. Whatever it did is rolled back."""
    kind = next((kind for kind in ("processes", "failure-modes") if kind in route), "chains")
    key = "weaving" if "sample" in route else "D" if "criteria" in route else "severity-10"
    values = ids | {"row_id": ids[kind], "key": key}
    path = "/" + re.sub(r"<(\w+)>", lambda match: str(values[match[1]]), route)
    body = body(ids) if callable(body) else body
    person, client = getattr(cast, role, None), Client()
    with transaction.atomic():
        entries = HistoryEntry.objects.count()
        if isinstance(body, Multipart):
            client = person.client if person else client
            response = client.post(path, {"file": SimpleUploadedFile("a.csv", body.encode())})
        elif route.startswith("api/"):
            client = person.client if person else client
            response = getattr(client, method.lower())(path, body, content_type="application/json")
        else:
            if person:
                client.force_login(person.user)
            response = getattr(client, method.lower())(path, body or {})
        wrote = HistoryEntry.objects.count() > entries
        transaction.set_rollback(True)
    return response, wrote
