from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from risk.common.errors import found
from risk.common.pages import page
from risk.pages.help.manual import files, manual

# The index. A topic that is not named here follows those of the first group.
CONTENTS = {
    gettext_lazy("Working on a study"): "guide navigation overview worksheet spreadsheets effects "
    "structure consensus actions control-plan",
    gettext_lazy("Ranking methods"): "methods methods/rpn methods/grey methods/objective "
    "methods/fuzzy methods/rough-sets",
    gettext_lazy("Running the server"): "deploying settings backups performance",
    gettext_lazy("For programmers"): "api study-document architecture development",
}


@page("GET")
def index(request: HttpRequest) -> HttpResponse:
    left = dict(manual())
    groups = [
        (title, [left.pop(name) for name in names.split() if name in left])
        for title, names in CONTENTS.items()
    ]
    groups[0][1].extend(left.values())
    return render(request, "help/index.html", {"groups": groups})


@page("GET")
def topic(request: HttpRequest, topic: str) -> HttpResponse:
    wanted = found(manual().get(topic), _("The help has no such page."))
    return render(request, "help/topic.html", {"topic": wanted})


@page("GET")
def picture(request: HttpRequest, picture: str) -> HttpResponse:
    path = found(files("png").get(picture), _("The help has no such picture."))
    return HttpResponse(path.read_bytes(), content_type="image/png")
