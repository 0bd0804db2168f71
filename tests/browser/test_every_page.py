"""Set FMEA_SCREENSHOTS to a folder to keep a picture of each page."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.gestures import uploaded
from tests.support.cases import case
from tests.support.invented import ACTION, DEFECTS, EVERY_ASK, ROWS
from tests.support.nets import build_pump
from tests.support.nets import link as link_modes

LOOKS = {"desktop": {}, "phone": {"phone": True}, "dark": {"color_scheme": "dark"}}
MARKUP = "<img src=x id=injected>"


def rate(account, study, number, ratings):
    rows = [
        {"chain": chain, "criterion": key, "value": value}
        | ({"reason": f"Not sure {MARKUP}"} if isinstance(value, list) else {})
        for chain, values in ratings.items()
        for key, value in zip("SOD", values, strict=False)
    ]
    account.call("PUT", f"{study}rounds/{number}/judgements/", rows)


def pages_of_a_net(lead):
    made = lead.call("POST", "studies/", {"name": "Hand pump (invented data)", "kind": "design"})
    study = f"studies/{made['id']}/"

    def send(method, path, body=None):
        return lead.call(method, study + path, body)

    pump, piston, seal = build_pump(send)
    part = send("PATCH", f"failure-modes/{seal}/", {"name": MARKUP})["process"]
    send("PATCH", f"processes/{part}/", {"name": MARKUP, "function": MARKUP, "requirement": MARKUP})
    chain = link_modes(send, piston, pump)["chains"][2]["id"]
    send("PATCH", f"chains/{chain}/", {"caused_by": seal, "work_element": part})
    effect = send("GET", "effects/")["results"][0]["id"]
    send("PATCH", f"effects/{effect}/", {"text": MARKUP})
    return {
        "net": f"{study}failure-modes/{piston}/net/",
        "design-structure": f"{study}tree/",
        "design-worksheet": f"{study}worksheet/",
        "effects": f"{study}effects/",
        "effect": f"{study}effects/{effect}/",
    }


def pages_of_a_whole_study(lead):
    study = f"studies/{lead.call('POST', 'samples/brake-lever/')['id']}/"

    def first(name, position=0):
        return lead.call("GET", f"{study}{name}/")["results"][position]["id"]

    paths = {
        name: f"{name}/" for name in ("worksheet", "tree", "effects", "findings", "control-plan")
    }
    paths |= {
        "overview": "",
        "net": f"failure-modes/{first('failure-modes', 1)}/net/",
        "characteristic": f"characteristics/{first('characteristics')}/",
        "new-characteristic": "characteristics/new/",
        "as-control": f"actions/{first('actions', -1)}/control/",
    }
    return {f"lever-{name}": study + path for name, path in paths.items()}


@pytest.fixture
def pages(site, study, visit):
    lead, number = site.lead, study.split("/")[1]
    lead.call("PATCH", study, {"scope": f"From the rinser to the labeller. {MARKUP}"})
    marked = [dict.fromkeys(ROWS[0], MARKUP), {"cause": "Entered twice"}]
    added = lead.call("POST", f"{study}worksheet/rows/", {"rows": marked})["chains"]
    lead.call("DELETE", f"{study}chains/{added[1]['id']}/")
    lead.call("POST", f"{study}rounds/", {})
    rate(site.expert, study, 1, {"1": [5, 4, 3], "2": [5, [5, 7], 3], "3": [10, 2, 7], "4": [9]})
    rate(lead, study, 1, {"1": [6, 3, 3], "2": [6, 5, None], "3": [8, 2, 8]})
    lead.call("POST", f"{study}rounds/1/close/")
    ranking = lead.rank(number, "action-priority")["id"]
    lead.call("POST", f"{study}rounds/", {"asks": EVERY_ASK})
    rate(site.expert, study, 2, {"1": [5, 3]})
    rate(lead, study, 2, {"1": [6]})
    link = lead.call("POST", f"{study}invitations/", {"discipline": "Maintenance"})["link"]
    measured = lead.call("POST", "studies/import/", case("aerospace"))["id"]
    fused = lead.rank(measured, "tpop", {"validity": True})["id"]
    methods = ["tpop", "edas", "codas", "copras", "psi", "grey"]
    compared = lead.call("POST", f"studies/{measured}/comparisons/", {"methods": methods})
    lead.finished(f"studies/{measured}/rankings/{compared['rankings'][-1]['id']}/")
    ordered, rough = (
        lead.call("POST", f"samples/{key}/")["id"] for key in ("furniture", "steel-mill")
    )
    fuzzy, sets = lead.rank(ordered, "fuzzy-gtma")["id"], lead.rank(rough, "rough-set")["id"]
    logged = f"studies/{lead.call('POST', 'samples/radiator/')['id']}/"
    lead.call("POST", f"{logged}defects/", [DEFECTS[0] | {"external_id": MARKUP}, *DEFECTS[1:]])
    lead.call("PUT", f"{logged}defects/period/", {"currency": "EUR"})
    sample = lead.call("POST", "samples/brake-hoses/")["id"]
    team, sure = f"studies/{sample}/", lead.rank(sample, "rpn", {"stability": True})["id"]
    chain = lead.call("GET", f"{team}chains/")["results"][6]["id"]
    lead.call("POST", f"{team}chains/{chain}/comments/", {"text": MARKUP})
    lead.call("POST", f"{team}rounds/2/further/")
    lead.call("PUT", f"{team}rounds/3/workshop/", {"chain": "7"})
    lead.call("POST", f"{team}rounds/3/reveal/", {"chains": ["7"]})
    lead.call("PUT", f"{study}rounds/2/workshop/", {"chain": "2"})
    table = f"Code,Failure mode,Severity,Occurrence,RPN,{MARKUP}\n9,{MARKUP},High,3,7,x\n"
    previews = [
        uploaded(visit(lead, path), table) for path in ("studies/import/", f"{logged}import/")
    ]
    for code, more in (
        ("4", {"status": "completed"}),
        ("7", {"due": "2020-01-01", "description": MARKUP}),
    ):
        lead.call("POST", f"{team}actions/", ACTION | {"chain": code, "owner": lead.email} | more)
    action = lead.call("GET", f"{team}actions/")["results"][0]["id"]
    lead.call("POST", f"{team}revisions/", {"note": MARKUP, "approvers": [lead.email]})
    lead.call("PATCH", f"{team}control-plan/{chain}/", {"machine": MARKUP, "sample_size": "5"})
    lead.call("PATCH", f"{team}chains/{chain}/", {"special_characteristic": "CC", "cause": MARKUP})
    lead.rank(sample, "rpn")
    lead.call("POST", f"{team}columns/", {"name": MARKUP, "kind": "choice", "choices": [MARKUP]})
    gone = lead.call("POST", "studies/", {"name": MARKUP})["id"]
    lead.call("DELETE", f"studies/{gone}/")
    archived = f"studies/{rough}/"
    lead.call("PATCH", archived, {"archived": True})
    forecast = lead.call("POST", f"{team}rankings/", {"method": "rpn", "planned": True})["id"]
    lead.finished(f"{team}rankings/{forecast}/")
    return {
        **{
            name.strip("/").replace("/", "-"): f"{team}{name}/"
            for name in (
                "actions",
                "outcomes",
                "findings",
                "control-plan",
                "process-flow",
                "tree",
                "revisions",
                "revisions/new",
                "revisions/1",
                "revisions/1/changes",
                "copy",
                "columns",
                "list",
            )
        },
        **pages_of_a_net(lead),
        **pages_of_a_whole_study(lead),
        "team-overview": team,
        "team-worksheet": f"{team}worksheet/?reveal=chain:{chain}",
        "sorted-worksheet": f"{team}worksheet/?order=-rpn&show=high",
        "archived-worksheet": f"{archived}worksheet/",
        "filtered-history": f"{team}history/?kind=comment",
        "deleted-studies": "studies/deleted/",
        "help": "help/",
        "no-agenda": f"{logged}agenda/",
        "help-topic": "help/worksheet/",
        "action": f"{team}actions/{action}/",
        "achieved": f"{team}chains/{chain}/achieved/",
        "justification": f"{team}chains/{chain}/justification/",
        "control-details": f"{team}control-plan/{chain}/",
        "forecast": f"{team}rankings/{forecast}/",
        "my-actions": "actions/",
        "across-studies": "overview/",
        "preview": previews[0],
        "preview-custom": previews[0] + "?column-F=custom",
        "preview-into": previews[1] + "?word-S-High=8",
        "import-into": f"{study}import/",
        "offline": f"{study}rounds/2/offline/",
        "agreement": f"{team}rounds/2/agreement/",
        "chain": f"{team}chains/{chain}/?round=2",
        "projector": f"{team}rounds/3/projector/",
        "workshop-revealed": f"{team}rounds/3/workshop/",
        "workshop-voting": f"{study}rounds/2/workshop/",
        "stability": f"{team}rankings/{sure}/",
        "home": "",
        "sign-in": "sign-in/",
        "join": link.removeprefix(f"{site.url}/"),
        "account": "account/",
        "password": "account/password/",
        "users": "users/",
        "user": "users/2/",
        "forgotten": "forgotten/",
        "reset": lead.call("POST", "users/2/reset-link/")["link"].split("/", 3)[3],
        "new-study": "studies/new/",
        "import": "studies/import/",
        "not-found": "studies/0/",
        "overview": study,
        **{
            name: f"{study}{name}/"
            for name in "settings worksheet deleted scales team rounds rankings history".split()  # noqa: SIM905
        },
        "edit-scale": f"{study}scales/occurrence-10/",
        "closed-round": f"{study}rounds/1/",
        "open-round": f"{study}rounds/2/",
        "rate": f"{study}rounds/2/rate/",
        "ranking": f"{study}rankings/{ranking}/",
        "measured-worksheet": f"studies/{measured}/worksheet/",
        "measured-rounds": f"studies/{measured}/rounds/",
        "measured-ranking": f"studies/{measured}/rankings/{fused}/",
        "measurements": f"studies/{measured}/worksheet/?view=measurements",
        "compare": f"studies/{measured}/comparisons/new/",
        "comparison": f"studies/{measured}/comparisons/1/",
        "criteria": f"{logged}criteria/",
        "defects": f"{logged}defects/",
        **{name: f"{study}rounds/2/{name}/" for name in ("prioritise", "order", "interact")},
        "ordered-round": f"studies/{ordered}/rounds/1/",
        "fuzzy-picker": f"studies/{ordered}/rankings/",
        "fuzzy-ranking": f"studies/{ordered}/rankings/{fuzzy}/",
        "rough-ranking": f"studies/{rough}/rankings/{sets}/",
    }


def violations(page):
    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21aa"], "resultTypes": ["violations"]}
    found = Axe().run(page, options=options).response["violations"]
    return [(each["id"], each["nodes"][0]["html"][:150]) for each in found]


@pytest.mark.parametrize("look", LOOKS)
def test_every_page_fits_its_screen_passes_axe_and_keeps_text_as_text(site, visit, pages, look):
    page = visit(site.lead, "", **LOOKS[look])
    faults = []
    for name, path in pages.items():
        page.goto(f"/{path}")
        if page.locator("#panel").is_visible():
            page.locator("#panel > *").first.wait_for()
        if folder := os.environ.get("FMEA_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{look}-{name}.png", full_page=True)
        if page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]:
            faults.append((name, "wider than the screen"))
        if page.locator("#injected").count():
            faults.append((name, "users' text became markup"))
        faults += [(name, *violation) for violation in violations(page)]
    assert not faults, "\n".join(map(str, faults))


def test_the_api_docs_pass_axe_and_need_nothing_from_outside(site, visit):
    page = visit(site.lead, "")
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto("/api/v1/docs/")
    # With this many operations, only those near the screen are drawn.
    page.locator(".opblock-summary-description").first.wait_for()
    if folder := os.environ.get("FMEA_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / "desktop-api-docs.png")
    assert [url for url in requested if not url.startswith((site.url, "data:"))] == []
    assert violations(page) == []
