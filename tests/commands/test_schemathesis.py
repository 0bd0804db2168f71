import subprocess
import sys

from tests.support.invented import ACTION, DEFECTS
from tests.support.running import Installation

CHECKS = (
    "not_a_server_error,status_code_conformance,"
    "content_type_conformance,response_schema_conformance"
)


def test_generated_requests_meet_no_server_error_and_no_departure_from_the_schema(tmp_path):
    installation = Installation(tmp_path, FMEA_API_RATE="1000000")
    with installation.serving():
        lead = installation.account("Lead", "--admin")
        installation.account("Other")
        lead.call("POST", "samples/brake-hoses/")
        lead.rank(1, "rpn")
        for path, body in {
            "actions/": ACTION | {"owner": lead.email},
            "revisions/": {"approvers": [lead.email]},
            "defects/": DEFECTS,
            "invitations/": {},
            "comparisons/": {"methods": ["rpn", "grey"]},
        }.items():
            lead.call("POST", f"studies/1/{path}", body)
        # Real ids, or nearly every request would end at a 404. Token 1 is the one in use.
        ids = dict.fromkeys(
            (
                "study_id",
                "number",
                "row_id",
                "action_id",
                "ranking_id",
                "expert_id",
                "member_id",
                "defect_id",
            ),
            1,
        )
        ids |= {"user_id": 2, "token_id": 2}
        settings = "[parameters]\n" + "".join(
            f'"path.{name}" = {value}\n' for name, value in ids.items()
        )
        # Another study is deleted, or every later request would end at a 404 too.
        spare = lead.call("POST", "studies/", {"name": "Spare"})["id"]
        settings += '[[operations]]\ninclude-name = "DELETE /api/v1/studies/{study_id}/"\n'
        settings += f'parameters = {{ "path.study_id" = {spare} }}\n'
        (tmp_path / "schemathesis.toml").write_text(settings)
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            f"{installation.url}/api/v1/schema/",
        ]
        command += [
            "--header",
            f"Authorization: Bearer {lead.token}",
            "--checks",
            CHECKS,
            "--seed",
            "7",
        ]
        command += ["--phases", "fuzzing", "--max-examples", "10", "--generation-database", "none"]
        command += ["--request-timeout", "120"]
        command += [
            "--suppress-health-check",
            "all",
            "--no-shrink",
            "--max-redirects",
            "0",
            "--no-color",
        ]
        done = subprocess.run(
            command,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=1200,
            env=installation.environment | {"NO_PROXY": "127.0.0.1"},
        )
        assert done.returncode == 0, done.stdout[-9000:] + done.stderr[-2000:]
        assert lead.call("GET", "studies/1/history/")["count"] > 30, (
            "The requests changed next to nothing"
        )
    assert "Traceback" not in installation.log()
