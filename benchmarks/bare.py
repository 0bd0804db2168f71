"""Plain Django views that authenticate as the API does, behind the same middleware."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.csrf import csrf_exempt

from fmea_site import urls
from fmea_site.accounts.authentication import BearerTokenAuthentication
from fmea_site.accounts.models import Attempt


@csrf_exempt
@login_not_required
def bare(request: HttpRequest) -> HttpResponse:
    secret = request.headers["Authorization"].split()[1]
    user, _token = BearerTokenAuthentication().authenticate_credentials(secret)
    if request.method == "PUT":
        Attempt.objects.create(key=str(user.pk))
    return HttpResponse(status=204)


urlpatterns = [path("api/v1/bare/", bare), *urls.urlpatterns]
