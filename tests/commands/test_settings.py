import pytest

from fmea_site.environment import Environment, read_environment
from tests.support.cases import ROOT
from tests.support.running import Installation

TLS = {"FMEA_URL": "https://fmea.example.test"}
CLIENT = {"FMEA_OIDC_CLIENT_ID": "a", "FMEA_OIDC_CLIENT_SECRET": "b"}


@pytest.mark.parametrize(
    ("name", "value", "others"),
    [
        ("DATABASE_URL", "mysql://fmea:hunter2@db/fmea", {}),
        ("DATABASE_URL", "postgresql://fmea:hunter2/x@db/fmea", {}),
        ("REDIS_URL", "localhost:6379", {}),
        ("EMAIL_URL", "mail.example.test", {}),
        ("FMEA_URL", "https://example.test/fmea", {}),
        ("FMEA_ALLOWED_HOSTS", "example.test:8000", {}),
        ("FMEA_TIME_ZONE", "Europe/Ankara", {}),
        ("FMEA_API_RATE", "fast", {}),
        ("FMEA_MAIL_FROM", "Quality", {}),
        ("FMEA_DEBUG", "true", TLS),
        ("FMEA_SECRET_KEY", "hunter2", TLS),
        ("FMEA_OIDC_ISSUER", "", CLIENT),
        ("FMEA_OIDC_ISSUER", "http://login.example.test", CLIENT),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is_repeated(name, value, others):
    with pytest.raises(SystemExit, match=name) as stopped:
        read_environment({name: value, **others})
    assert "hunter2" not in str(stopped.value)


@pytest.mark.parametrize("name", ["FMEA_TIME_ZONE", "FMEA_DATA_DIR"])
def test_it_stops_the_start_without_a_traceback(tmp_path, name):
    (tmp_path / "file").touch()
    done = Installation(tmp_path, **{name: str(tmp_path / "file/below")}).run(
        "serve", "--port", "0"
    )
    assert (done.returncode, name in done.stderr, "Traceback" in done.stderr) == (1, True, False)


def test_a_misspelt_setting_is_pointed_out(capsys):
    read_environment({"FMEA_TIMEZONE": "UTC"})
    assert "Did you mean FMEA_TIME_ZONE" in capsys.readouterr().err


def test_each_setting_is_documented():
    text = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    assert [name for name in Environment.model_fields if f"`{name}`" not in text] == []
