"""What all page views share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from risk.common.errors import ConflictError, InvalidError, RefusalError

View = Callable[..., HttpResponse]
FormType = TypeVar("FormType", bound=forms.BaseForm)
Result = TypeVar("Result")


def page(*methods: str) -> Callable[[View], View]:
    """A view that takes these methods, and shows any refusal as an error page."""

    def decorate(view: View) -> View:
        @wraps(view)
        def showing_refusals(request: HttpRequest, **kwargs: Any) -> HttpResponse:
            try:
                return view(request, **kwargs)
            except RefusalError as refusal:
                errors = [problem.message for problem in refusal.problems]
                context = {"status": refusal.status, "errors": errors}
                return render(request, "error.html", context, status=refusal.status)

        allowed = [*methods, "HEAD"] if "GET" in methods else list(methods)
        # Uncached, so that Back on a shared computer shows nobody else's answers.
        return never_cache(require_http_methods(allowed)(showing_refusals))

    return decorate


def bound(form_class: type[FormType], request: HttpRequest, **options: Any) -> FormType:
    if request.method == "POST":
        return form_class(request.POST, request.FILES, **options)
    return form_class(**options)


def submit(form: forms.BaseForm, service: Callable[[dict[str, Any]], Result]) -> Result | None:
    """Hands a valid form to a service. A refusal lands on the form, beside what was typed."""
    if not form.is_valid():
        return None
    try:
        return service(form.cleaned_data)
    except (InvalidError, ConflictError) as refusal:
        for problem in refusal.problems:
            form.add_error(problem.field if problem.field in form.fields else None, problem.message)
        return None


def page_of(request: HttpRequest, things: Any, size: int = 100, key: str = "page") -> Page:
    return Paginator(things, size).get_page(request.GET.get(key))
