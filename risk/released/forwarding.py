"""Keeps the Python names of released versions importable, from the table in names.toml."""

import sys
import tomllib
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

TABLE = tomllib.loads(Path(__file__).with_name("names.toml").read_text(encoding="utf-8"))
MODULES: dict[str, str] = TABLE["modules"]
NAMES: dict[str, dict[str, str]] = TABLE["names"]


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def _home(module: str, name: str) -> tuple[ModuleType, str] | None:
    place = NAMES.get(module, {}).get(name) or MODULES.get(module)
    if not place or name.startswith("__"):
        return None
    path, _colon, new_name = place.partition(":")
    return import_module(path), new_name or name


class _Forwarding(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            successor = MODULES.get(self.__name__)
            own = vars(import_module(successor) if successor else self)
            return [x for x in (*own, *NAMES.get(self.__name__, ())) if not x.startswith("_")]
        if home := _home(self.__name__, name):
            return getattr(*home)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        """A program that replaces a name must replace the one that the product uses."""
        if home := _home(self.__name__, name):
            setattr(*home, value)
        else:
            super().__setattr__(name, value)


class _Loader(Loader):
    """Runs the module's own code, if it still has any, and forwards the names that it lacks."""

    def __init__(self, own: Any) -> None:
        self.own = own

    def exec_module(self, module: ModuleType) -> None:
        if self.own:
            module.__loader__ = self.own
            self.own.exec_module(module)
        module.__class__ = _Forwarding


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            is_package = any(each.startswith(f"{name}.") for each in MODULES)
            return ModuleSpec(name, _Loader(None), is_package=is_package)
        spec = PathFinder.find_spec(name, path) if name in NAMES else None
        if spec:
            spec.loader = _Loader(spec.loader)
        return spec
