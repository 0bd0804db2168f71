import os
import secrets
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Renamed into place, so that a process starting alongside never reads half a key.
        draft = data_dir / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        if path.exists():
            draft.unlink()
        else:
            draft.replace(path)
    return path.read_text().strip()
