import os
import secrets
import sys
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    try:
        return _key_in(data_dir)
    except OSError as error:
        sys.exit(f"Team FMEA cannot use its data folder. Check FMEA_DATA_DIR: {error}")


def _key_in(data_dir: Path) -> str:
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Put in place whole, so that a process starting alongside never reads half a key.
        draft = data_dir / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)  # Unlike a rename, it fails if another process was first.
        except FileExistsError:
            pass
        except OSError:  # A file system with no links.
            draft.replace(path)
        draft.unlink(missing_ok=True)
    return path.read_text().strip()
