"""The site owns the user model, and this package may not import the site."""

from typing import Any, TypeAlias

from django.http import HttpRequest

User: TypeAlias = Any


def signed_in(request: HttpRequest) -> User:
    """The user of a view that requires login."""
    return request.user
