"""A password in the MLflow URI logs in, and is neither shown nor stored."""

import base64
import http.server
import json
import shlex
import threading

import pytest
from sqlalchemy import make_url
from support.studies import write_study

from raysca.cli.main import main
from raysca.core.errors import InputError
from raysca.files.passwords import without_password
from raysca.tracking.address import study_uri, tracking_uri
from raysca.tracking.mlflow_runs import MlflowRuns

SECRET = "SECRET"
WORDS = ["algorithms=sca", "problems=classical/f1", "dims=2", "budget=60", "runs=2", "workers=0"]
PASSWORDS = [
    "SECRET",
    "SEC/RET",
    "/SECRET",
    "12/SECRET",
    "S@E/CRET",
    "S?E=C#RET",
    "SE:C'R,ET",
    "SECRET[1]",
    "100%",
    "é",
]


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("password", PASSWORDS)
@pytest.mark.parametrize("user", ["me", "me@lab.org", "john.doe"])
def test_any_password_is_left_out_and_reaches_the_library(user, password):
    for scheme, location in (("http", "host:5000"), ("https", "[::1]:443/mlflow"), ("postgresql+psycopg", "host/db")):
        uri = f"{scheme}://{user}:{password}@{location}"
        assert without_password(uri) == without_password(tracking_uri(uri)) == f"{scheme}://{user}@{location}"
        assert tracking_uri(tracking_uri(uri)) == tracking_uri(uri)
        read = make_url(tracking_uri(uri))
        assert (read.username, read.password) == (user, password)


@pytest.mark.parametrize(
    ("uri", "expected"),
    [
        ("postgresql://host/db?password=SECRET", "postgresql://host/db"),
        ("postgresql://host:5432/db?user=me@lab.org&password=S@E/C", "postgresql://host:5432/db?user=me@lab.org"),
        ("postgresql://h/db?PassWord=SE&CR#ET&sslmode=require", "postgresql://h/db?sslmode=require"),
        ("postgresql://me:S/E@h/db?sslkey=my.key&sslpassword=SECRET", "postgresql://me@h/db?sslkey=my.key"),
        ("postgresql:///db?host=/run/pg&pass%77ord=SECRET", "postgresql:///db?host=/run/pg"),
        ("mssql+pyodbc://h/db?driver=x;PWD=SECRET", "mssql+pyodbc://h/db?driver=x"),
        ("mssql+pyodbc:///?odbc_connect=UID%3Dme%3BPWD%3DSECRET", "mssql+pyodbc:///"),
        ("https://host?access_token=SECRET&api-key=SECRET&client_secret=SECRET", "https://host"),
        ("https://me:SECRET@hub.lab.org/user/me@lab.org/mlflow", "https://me@hub.lab.org/user/me@lab.org/mlflow"),
        ("http://me:SEC/RET@host", "http://me@host"),
        ("http://:SECRET@host:port", "http://@host:port"),
        ("me:SECRET@host:5000", "me@host:5000"),
    ],
)
def test_other_places_for_a_secret(uri, expected):
    assert without_password(uri) == expected


@pytest.mark.parametrize(
    "uri",
    [
        "http://me@lab.org@host:5000",
        "https://hub.lab.org:8000/user/me@lab.org/mlflow",
        "http://hub/user/me@lab.org/mlflow",
        "sqlite:////data/a:b@c/mlflow.db",
        "databricks://profile:prefix",
        "databricks",
    ],
)
def test_a_uri_without_a_password_stays(uri):
    assert without_password(uri) == tracking_uri(uri) == uri


def test_an_at_sign_in_the_query_ends_no_password():
    read = make_url(tracking_uri("postgresql://host:5432/db?user=me@lab.org"))
    assert (read.host, read.port, read.query) == ("host", 5432, {"user": "me@lab.org"})


def test_a_uri_with_two_readings_is_refused():
    with pytest.raises(InputError, match="%2F"):
        tracking_uri("http://me:12/SECRET@host")


def test_the_environment_supplies_the_password_of_a_stored_study(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://me@lab.org:SEC/RET@host")
    settings = {"tracking": {"uri": "http://me@lab.org@host"}}
    assert study_uri(None, settings) == "http://me@lab.org:SEC%2FRET@host"
    assert study_uri("http://other", settings) == "http://other"


@pytest.mark.parametrize(
    "words",
    [
        ["tracking.uri=http://me:SECRET@host", "--cfg", "job"],
        ["tracking.uri=postgresql://host/db?password=SECRET", "tracking.enabled=false", "--cfg", "job"],
        ["tracking.uri='http://me:a/SECRET@host'", "--cfg", "job"],
        ["tracking.uri=http://a:SECRET@host,postgresql://host/db?password=SECRET", "-m", "--cfg", "job"],
        ["tracking.uri=http://me:a,SECRET@host", "-m"],
        ["tracking.uri='http://a:SECRET@one','http://b:SECRET@two'"],
        ["tracking.uri='http://me:SECRET@host"],
        ["tracking.uri=me:SECRET@host:5000"],
        ["tracking.uri=http:/me:SECRET@host"],
        ["tracking.uri=sqlite:///mlflow.db?password=SECRET"],
        ["tracking.uri", "http://me:a\\ SECRET@host"],
        ["ray.address=ray://me:SECRET@host:10001", "workers=1"],
        ["ray.address=me:SECRET@host:6379", "--cfg", "job"],
        ["--uri=http://me:a/SECRET@host"],
        ["runs=http://me:SECRET@host"],
    ],
    ids=" ".join,
)
def test_the_terminal_shows_no_password(words, capsys):
    assert main([*WORDS, *words]) == (0 if "--cfg" in words else 2)
    shown = "".join(capsys.readouterr())
    assert shown
    assert SECRET not in shown


@pytest.mark.parametrize("words", [[], ["sync"], ["ui"], ["ui", "--url"], ["ui", "--port"]], ids=str)
def test_a_uri_in_the_wrong_place(words, capsys):
    assert main([*words, "http://me:SECRET@host"]) == 2
    assert SECRET not in capsys.readouterr().err


class Refusing(http.server.BaseHTTPRequestHandler):
    """Notes who logs in, and answers as a careless proxy does: with all that it was sent."""

    def do_GET(self):
        login = base64.b64decode(self.headers.get("Authorization", "").removeprefix("Basic ")).decode()
        self.server.logins.add(login)
        self.send_response(403)
        self.end_headers()
        self.wfile.write(f"No entry for {login} to {self.path}".encode())

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with http.server.HTTPServer(("127.0.0.1", 0), Refusing) as refusing:
        refusing.logins = set()
        threading.Thread(target=refusing.serve_forever, daemon=True).start()
        yield refusing
        refusing.shutdown()


def test_a_study_logs_in_and_keeps_the_password_to_itself(server, tmp_path, capsys):
    host = f"127.0.0.1:{server.server_port}"
    assert main([*WORDS, "out=out", f"tracking.uri='http://me@lab.org:a/{SECRET}@{host}?token={SECRET}'"]) == 0
    assert server.logins == {f"me@lab.org:a/{SECRET}"}
    shown = "".join(capsys.readouterr())
    assert "403" in shown
    assert SECRET not in shown
    assert (tmp_path / "out" / "report.html").exists()
    assert [path for path in tmp_path.rglob("*") if path.is_file() and SECRET.encode() in path.read_bytes()] == []
    command = json.loads((tmp_path / "out" / "study.json").read_text())["command"]
    assert shlex.split(command)[-1] == f"tracking.uri='http://me@lab.org@{host}'"

    assert main(["sync", "out", "--uri", f"http://you:{SECRET}#@{host}"]) == 1
    assert main(["ui", "--uri", f"http://they:{SECRET}?@{host}"]) == 1
    assert server.logins >= {f"you:{SECRET}#", f"they:{SECRET}?"}
    assert SECRET not in "".join(capsys.readouterr())


def test_the_report_of_an_older_study(tmp_path):
    uri = f"http://me@lab.org:{SECRET}@host"
    write_study(tmp_path / "old", {"sca": {"f": [1.0, 2.0]}}, tracking={"uri": uri})
    manifest = tmp_path / "old" / "study.json"
    manifest.write_text(manifest.read_text().replace("raysca seed=1", f"raysca 'tracking.uri={uri}?a=b'"))
    assert main(["report", "old"]) == 0
    report = (tmp_path / "old" / "report.html").read_text()
    assert SECRET not in report
    assert report.count("http://me@lab.org@host") == 2


def test_the_files_of_an_older_study_go_to_mlflow_without_it(tmp_path):
    uri = f"http://me@lab.org:{SECRET}@host"
    study = write_study(tmp_path / "old", {"sca": {"f": [1.0]}}, tracking={"uri": uri}, baseline=None)
    MlflowRuns(study).of_study().write_artifacts(tmp_path / "artifacts")
    assert json.loads((tmp_path / "artifacts/study.json").read_text())["settings"]["tracking"] == {
        "uri": "http://me@lab.org@host"
    }
