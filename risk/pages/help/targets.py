"""Which section of the help concerns which page."""

from django.urls import reverse

# A topic with its anchor, and the routes that open it.
ROUTES_BY_TARGET = {
    "guide": "home new-study study-settings",
    "overview": "study",
    "guide#roles": "team invite add-member copy",
    "worksheet": "worksheet deleted",
    "guide#criteria": "criteria",
    "guide#scales": "scales edit-scale",
    "guide#rounds": "rounds round score prioritise order interact",
    "guide#which-value-stands": "chain",
    "guide#rankings": "ranking",
    "methods#the-method-of-record": "list",
    "methods": "rankings",
    "methods#can-the-list-be-trusted": "new-comparison comparison",
    "structure": "tree",
    "structure#the-failure-net": "main-net net",
    "effects": "effects",
    "effects#changing-them": "effect",
    "consensus#the-agenda": "agenda agreement",
    "consensus#a-live-workshop": "workshop projector",
    "actions#actions": "actions new-action action my-actions",
    "actions#from-action-to-control": "adopt-action",
    "actions#ratings-after-action": "outcomes achieved",
    "actions#audit": "audit justify explain-severity overview",
    "actions#revisions": "revisions freeze revision revision-changes",
    "actions#history": "history",
    "control-plan#the-plan": "control-plan control-details process-flow",
    "control-plan#characteristics": "characteristic new-characteristic",
    "defect-log": "defects defect-period",
    "spreadsheets#files": "import import-job",
    "spreadsheets#how-a-sheet-is-read": "preview",
    "spreadsheets#into-an-existing-study": "import-into",
    "spreadsheets#custom-columns": "columns",
    "spreadsheets#rating-offline": "offline",
    "api": "account",
    "deploying#users": "users user password",
    "backups#deleted-studies": "deleted-studies",
    "navigation": "help help-topic",
}
TARGETS = {route: x for x, routes in ROUTES_BY_TARGET.items() for route in routes.split()}


def help_url(route: str) -> str:
    if route not in TARGETS:
        return reverse("help")
    topic, mark, anchor = TARGETS[route].partition("#")
    return reverse("help-topic", args=[topic]) + mark + anchor
