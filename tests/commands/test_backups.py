import sqlite3
from contextlib import closing

from tests.support.crowd import Scoring, round_for, stored_answers
from tests.support.running import Installation, wait_for


def test_a_backup_made_while_people_score_is_whole_and_restores_into_the_running_server(tmp_path):
    installation, file = Installation(tmp_path), tmp_path / "kept #1.sqlite3"
    with installation.serving():
        lead = installation.account("Lead")
        study, experts = round_for(installation, lead, 4, 300)
        with Scoring(study, 300, pause=0.05).by(experts) as scoring:
            wait_for(lambda: len(scoring.acknowledged) > 20, "answers")
            before_backup = set(scoring.acknowledged)
            assert installation.run("backup", file).returncode == 0
        assert (scoring.refusals, file.stat().st_mode & 0o077) == ([], 0)
        later = lead.call("POST", "studies/", {"name": "Made after the backup"})["id"]
        restored = installation.run("restore", file)
        assert "before-restore" in restored.stdout, restored.stderr
        assert [each["name"] for each in lead.call("GET", "studies/")["results"]] == ["Crowd"]
        lead.call("POST", f"{study}rounds/1/close/")
        assert before_backup <= stored_answers(lead, study) <= scoring.acknowledged
        assert lead.rank(lead.call("POST", "samples/radiator/")["id"], "rpn")["status"] == "done"
        assert later not in [each["id"] for each in lead.call("GET", "studies/")["results"]]


def test_what_is_no_sound_backup_changes_nothing(tmp_path):
    installation = Installation(tmp_path)
    lead = installation.account("Lead")
    good = tmp_path / "good"
    installation.run("backup", good)
    assert "exists already" in installation.run("backup", good).stderr
    files = {
        "text": b"Dear all",
        "empty": b"",
        "cut": good.read_bytes()[:-9000],
        "newer": good.read_bytes(),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with closing(sqlite3.connect(tmp_path / "newer")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'risk', '9999_later', '2030-01-01')"
        )
    for name in (*files, "missing"):
        done = installation.run("restore", tmp_path / name)
        assert ("newer Team" if name == "newer" else "no sound backup") in done.stderr
    assert installation.run("token", lead.email).returncode == 0


def test_serve_backs_up_a_released_database_before_it_upgrades_it(tmp_path):
    installation = Installation(tmp_path)
    for app, migration in (("sessions", "0001"), ("accounts", "0001"), ("risk", "0003")):
        assert installation.run("migrate", app, migration).returncode == 0
    with closing(sqlite3.connect(tmp_path / "data/fmea.sqlite3")) as database, database:
        database.executescript("""
            INSERT INTO accounts_user (id, password, email, name, is_admin, is_active, created_at)
                VALUES (1, '', 'old@example.test', 'Old', 1, 1, '2026-01-01');
            INSERT INTO risk_study (id, name, kind, scope, source, number, organisation, customer, product,
                responsible, hide_names, archived, created_at, state, pulse, judgement_count)
                VALUES (1, 'Old study', 'process', '', '', '', '', '', '', '', 0, 0, '2026-01-01', 1, 1, 0);
            INSERT INTO risk_member (role, discipline, study_id, user_id) VALUES ('lead', '', 1, 1);
        """)
    for _start in range(2):
        with installation.serving():
            old = installation.existing_account("old@example.test")
            assert old.call("GET", "studies/1/export/")["name"] == "Old study"
    (backup,) = (tmp_path / "data/backups").iterdir()
    with closing(sqlite3.connect(backup)) as database:
        assert database.execute(
            "SELECT max(name) FROM django_migrations WHERE app = 'risk'"
        ).fetchone() == ("0003_consensus",)
    assert installation.run("restore", backup).returncode == 0
