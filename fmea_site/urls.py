from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path
from django.views.i18n import JavaScriptCatalog
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from fmea_site import error_pages
from fmea_site.accounts import urls as accounts
from fmea_site.health import healthz
from risk import urls as risk

api_docs = SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html")
api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", api_docs, name="docs"),
    *accounts.api,
    *risk.api,
]
urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("translations.js", login_not_required(JavaScriptCatalog.as_view()), name="translations"),
    path("api/v1/", include((api, "api"))),
    *accounts.pages,
    *risk.pages,
]

handler400 = error_pages.bad_request
handler404 = error_pages.not_found
handler500 = error_pages.server_error
