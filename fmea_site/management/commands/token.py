from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fmea_site.accounts.models import User
from fmea_site.accounts.services import create_token
from fmea_site.database import migrate


class Command(BaseCommand):
    help = "Prints a new API token as its last line."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--read-only", action="store_true")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        migrate()
        user = User.objects.filter(email=email.strip().lower(), is_active=True).first()
        if user is None:
            raise CommandError(f"There is no user {email}. Create one with `adduser`.")
        _, secret = create_token(user, {"name": "Command line", "read_only": options["read_only"]})
        self.stdout.write(secret)
