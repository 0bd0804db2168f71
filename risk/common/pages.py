"""What all page views share."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, RefusalError

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

View = Callable[..., HttpResponse]
FormType = TypeVar("FormType", bound=forms.BaseForm)
Result = TypeVar("Result")


DAY = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")


class ChangesForm(forms.Form):
    """Knows what its user was shown, so that it sends only what they changed."""

    def track_changes(self) -> None:
        for field in self.fields.values():
            field.show_hidden_initial = True

    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}

    def seen(self, names: Iterable[str]) -> dict[str, str]:
        """The texts that the changes started from."""
        shown = {
            name: self.data.get(f"initial-{name}") for name in names if name in self.changed_data
        }
        return {name: text for name, text in shown.items() if text is not None}

    def start_from_present(self, name: str) -> None:
        """Once the user has been shown a clash, saving again is their decision."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data[f"initial-{name}"] = self.initial.get(name, "")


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
            if problem.code == "stale_edit" and isinstance(form, ChangesForm):
                form.start_from_present(problem.field)
        return None


def page_of(request: HttpRequest, things: Any, size: int = 100, key: str = "page") -> Page:
    return Paginator(things, size).get_page(request.GET.get(key))


def long_text(label: "StrOrPromise", help_text: "StrOrPromise") -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=False,
        max_length=limits.TEXT_CHARACTERS,
        widget=forms.Textarea(attrs={"rows": 3}),
    )
