import subprocess
import sys

from tests.support.servers import Api


def test_schemathesis_finds_no_500_and_no_reply_outside_its_schema(tmp_path):
    kinds = ("status_code", "content_type", "response_schema")
    checks = ",".join(["not_a_server_error", *(f"{kind}_conformance" for kind in kinds)])
    options = [
        "--checks",
        checks,
        "--max-examples",
        "5",
        "--request-timeout",
        "90",
        "--seed",
        "1",
        "--phases",
        "fuzzing",
        "--suppress-health-check",
        "all",
    ]
    with Api() as api:
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            f"{api.url}/openapi.json",
            *options,
        ]
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", cwd=tmp_path, check=False, timeout=900
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert '"path": "/v1/jobs"' in api.log
