import secrets
import sys
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fmea_site.accounts.services import create_user
from fmea_site.database import migrate
from risk.common.errors import RefusalError


class Command(BaseCommand):
    help = "Creates a user, migrating first if need be."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="")
        parser.add_argument("--password", help="asked for, or generated if there is no terminal")
        parser.add_argument("--admin", action="store_true")

    def handle(
        self, *args: Any, email: str, name: str, password: str | None, admin: bool, **options: Any
    ) -> None:
        migrate()
        generated = password is None and not sys.stdin.isatty()
        if password is None:
            password = secrets.token_urlsafe(12) if generated else getpass("Password: ")
        try:
            user = create_user(
                {"email": email, "name": name, "password": password, "is_admin": admin}
            )
        except RefusalError as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(f"Created {user.email}.")
        if generated:
            self.stdout.write(f"Password: {password}")
