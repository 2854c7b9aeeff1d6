"""Downloads and Eurostat's replies, against a server on loopback."""

import hashlib
import io
import json
import socket
import threading
import time
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest
from eurostat_mock import json_stat
from support import DATA, needs

import filiera
from filiera.reading import downloads, locations
from filiera.reading.absence import NoFigures
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table

CONTENT = b"zone,value\na,1\n"
TOWNS = b'[{"zone": "a", "value": 1}]'


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.csv"), content)
    return file.getvalue()


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Give `replies` a list for part of a path; the last one is repeated. Nothing really waits."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            web.asked.append(self.path)
            queue = next((r for part, r in web.replies.items() if part in self.path), [(404, b"")])
            status, body, *headers = queue.pop(0) if len(queue) > 1 else queue[0]
            self.send_response(status)
            for header in ({"Content-Length": len(body)} | dict(*headers)).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    web = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    web.replies, web.asked, web.url = {}, [], f"http://127.0.0.1:{web.server_port}"
    threading.Thread(target=web.serve_forever, args=(0.01,), daemon=True).start()
    listing = {
        key: locations.Download(key, f"{web.url}/{key}", digest, "")
        for key, digest in (
            ("a.csv", hashlib.sha256(CONTENT).hexdigest()),
            ("b.csv", "0" * 64),
            ("census.zip", ""),
            ("towns.json", ""),
        )
    }
    monkeypatch.setattr(locations, "download_list", lambda: listing)
    web.slept = []
    monkeypatch.setattr(time, "sleep", web.slept.append)
    monkeypatch.setenv("FILIERA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("FILIERA_EUROSTAT", web.url)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    web.listing, web.cache = listing, tmp_path / "cache"
    yield web
    web.shutdown()
    web.server_close()


def test_passing_failures_are_retried_and_the_cache_is_used(server):
    server.replies["a.csv"] = [
        (503, b""),
        (200, CONTENT[:5], {"Content-Length": len(CONTENT)}),
        (200, b"<html>Error</html>"),
        (200, CONTENT),
    ]
    for _ in range(2):
        downloads.fetch_missing([Table(public="a.csv")])
    assert (server.cache / "a.csv").read_bytes() == CONTENT and len(server.asked) == 4
    (server.cache / "a.csv").write_text("edited")
    with pytest.raises(filiera.InputError, match="another checksum"):
        downloads.fetch_missing([Table(public="a.csv")])


@pytest.mark.parametrize(
    ("key", "reply"),
    [
        ("a.csv", (404, b"gone")),
        ("a.csv", (200, b"<html>")),
        ("a.csv", (200, CONTENT[:5], {"Content-Length": 99})),
        ("census.zip", (200, b"<html>")),
        ("census.zip", (200, zipped(CONTENT).replace(b"a,1", b"a,2"))),
        ("towns.json", (200, TOWNS[:-5])),
        ("towns.json", (200, b'{"message": "rate limit exceeded"}')),
    ],
)
def test_a_bad_reply_never_becomes_an_input(server, key, reply):
    server.replies[key] = [reply]
    with pytest.raises(filiera.InputError, match=key):
        downloads.fetch_missing([Table(public=key)])
    assert not list(server.cache.iterdir())


def test_offline_one_message_lists_every_file(server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # bound and not listening: every connection is refused
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        server.listing.update(
            {key: d._replace(url=f"{url}/{key}") for key, d in server.listing.items()}
        )
        with pytest.raises(filiera.InputError) as refusal:
            downloads.fetch_missing([Table(public="a.csv"), Table(public="b.csv")])
    for key in ("a.csv", "b.csv"):
        assert f"{key}: no connection\n    from {url}/{key}\n    to   {server.cache / key}" in str(
            refusal.value
        )


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed(server, status):
    server.replies["a.csv"] = [*[(status, b"", {"Retry-After": 45})] * 5, (200, CONTENT)]
    downloads.fetch_missing([Table(public="a.csv")])
    assert server.slept == [45] * 5 and (server.cache / "a.csv").read_bytes() == CONTENT


def test_a_file_with_no_listed_checksum_gets_that_of_the_first_whole_reply(server):
    server.replies["towns"] = [(200, TOWNS[:9]), (200, TOWNS)]
    downloads.fetch_missing([Table(public="towns.json")])
    recorded = (server.cache / "towns.json.sha256").read_text().strip()
    assert recorded == hashlib.sha256(TOWNS).hexdigest()


def with_checksum(path, content):
    """As if it had been downloaded."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    path.with_name(f"{path.name}.sha256").write_text(hashlib.sha256(content).hexdigest() + "\n")


@pytest.mark.parametrize("user", ["does nothing", "deletes it", "puts the good file there"])
def test_a_damaged_file_in_the_cache_does_not_block_the_good_one(server, user):
    path = server.cache / "towns.json"
    with_checksum(path, TOWNS[:9])
    if user == "deletes it":
        path.unlink()
    if user == "puts the good file there":
        path.write_bytes(TOWNS)
    else:
        server.replies["towns"] = [(200, TOWNS)]
    downloads.fetch_missing([Table(public="towns.json")])
    assert path.read_bytes() == TOWNS


def test_a_download_that_was_edited_and_broken_is_refused_and_kept(server):
    path = server.cache / "towns.json"
    with_checksum(path, TOWNS)
    path.write_bytes(TOWNS + b" my note")
    server.replies["towns"] = [(200, TOWNS)]
    with pytest.raises(filiera.InputError, match="damaged .*; delete it"):
        downloads.fetch_missing([Table(public="towns.json")])
    assert path.read_bytes() == TOWNS + b" my note"


def one_figure(value):
    return json_stat(pd.DataFrame({"geo": ["NL"], "time": "2019", "value": value}))


QUERY = Table(eurostat="set?geo=NL", columns={"value": "OBS_VALUE"})
QUEUED_XML = (
    b"<env:Envelope><env:Body><ns0:syncResponse><queued><id>ab-12</id></queued>"
    b"</ns0:syncResponse></env:Body></env:Envelope>"
)


def test_eurostats_queues_are_waited_for_and_replies_kept_until_a_refresh(server):
    queued = (200, b'{"warning":{"status":413,"label":"ASYNCHRONOUS_RESPONSE. Try later"}}')
    server.replies["async/status/ab-12"] = [
        (200, b"SUBMITTED"),
        (200, b"PROCESSING"),
        (200, b"AVAILABLE"),
    ]
    server.replies["async/data/ab-12"] = [one_figure(2.5)]
    server.replies["data/set"] = [(413, b""), queued, queued, one_figure(1.5), (200, QUEUED_XML)]
    found = []
    for refresh in (False, False, True):
        downloads.fetch_missing([QUERY], refresh=refresh)
        found += read_rows(QUERY, ["geo"], ["value"]).numbers("value").tolist()
    assert found == [1.5, 1.5, 2.5]


def test_a_deleted_reply_is_asked_for_anew(server):
    server.replies["data/set"] = [one_figure(1.5), one_figure(2.5)]
    downloads.fetch_missing([QUERY])
    locations.locate(QUERY).unlink()
    for _ in range(2):
        downloads.fetch_missing([QUERY])
    assert read_rows(QUERY, ["geo"], ["value"]).numbers("value").tolist() == [2.5]
    assert len(server.asked) == 2


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((200, b'{"id":["geo"],"size":[0],"dimension":{},"value":{}}'), "has no data"),
        (
            (404, b'{"error":[{"status":404,"id":100,"label":"ERR_NOT_FOUND_4: no such set"}]}'),
            "ERR_NOT_FOUND_4",
        ),
        (
            (400, b'{"error":[{"status":400,"id":150,"label":"INVALID_QUERY_DIMENSION"}]}'),
            "INVALID_QUERY",
        ),
        ((413, b"<faultstring>EXTRACTION_TOO_BIG</faultstring>"), "EXTRACTION_TOO_BIG"),
        ((200, b"<faultstring>NO_RESULTS</faultstring>"), "NO_RESULTS"),
        ((200, QUEUED_XML), "queue says EXPIRED"),
        ((200, b"<html>Maintenance</html>"), "not JSON"),
    ],
)
def test_eurostats_failures_are_told_and_not_stored(server, reply, message):
    server.replies = {"async/status": [(200, b"EXPIRED")], "data/set": [reply]}
    with pytest.raises(filiera.InputError, match=message):
        downloads.fetch_missing([QUERY])
    assert not list(server.cache.rglob("*.json"))


def test_a_busy_server_is_waited_for_five_minutes_aloud_and_only_once(server, capsys):
    slept = server.slept
    server.replies["data/set"] = [*[(413, b"")] * 8, one_figure(1.5)]
    downloads.fetch_missing([QUERY])
    recovered = 2 + 4 + 8 + 16 + 32 + 60 + 60
    assert sum(slept) == recovered and capsys.readouterr().out.count("busy (HTTP 413); asking") == 8
    server.replies["data/down"] = [(503, b"")]
    with pytest.raises(filiera.InputError, match=r"(?s)2 public files.*stayed busy \(HTTP 503\)"):
        downloads.fetch_missing([Table(eurostat=f"down?geo={geo}") for geo in ("NL", "BE")])
    assert sum(slept) == recovered + recovered + 60 + 60


EMPTY = (200, b'{"id":["geo"],"size":[0],"dimension":{},"value":{}}')


def test_the_years_that_exist_are_named_and_nothing_empty_is_kept(server):
    years = pd.DataFrame({"time": ["2015", "2018", "2020"], "value": [1, 2, float("nan")]})
    server.replies = {"sinceTimePeriod": [json_stat(years)], "data/": [EMPTY]}
    tables = [Table(eurostat="extra?time=2020", optional=True), Table(eurostat="set?time=2020")]
    with pytest.raises(filiera.InputError, match=r"it has 2015, 2018\n(?s:.*)Choose a year"):
        downloads.fetch_missing(tables)
    assert not list(server.cache.rglob("*.json"))


@pytest.mark.parametrize("reply", [EMPTY, (404, b'{"error":[{"label":"NO_RESULTS"}]}')])
def test_an_optional_table_that_eurostat_lacks_is_asked_for_again_on_refresh(server, reply):
    table = QUERY.model_copy(update={"optional": True})
    server.replies["data/set"] = [reply, one_figure(1.5)]
    for _ in range(2):
        downloads.fetch_missing([table])
        with pytest.raises(NoFigures):
            read_rows(table, ["geo"], ["value"])
    downloads.fetch_missing([table], refresh=True)
    assert read_rows(table, ["geo"], ["value"]).numbers("value").tolist() == [1.5]


@pytest.mark.parametrize("fault", [(400, b""), (404, b""), (200, b'{"error": [{"label": "ERR"}]}')])
def test_a_fault_is_not_stored_as_an_optional_tables_absence(server, fault):
    table = QUERY.model_copy(update={"optional": True})
    server.replies["data/set"] = [fault]
    with pytest.raises(filiera.InputError, match=f"HTTP {fault[0]}"):
        downloads.fetch_missing([table])
    assert not list(server.cache.rglob("*.json"))
    server.replies["data/set"] = [fault, one_figure(1.5)]
    downloads.fetch_missing([table])
    assert read_rows(table, ["geo"], ["value"]).numbers("value").tolist() == [1.5]


def test_a_fault_that_was_stored_as_no_figures_is_asked_for_again(server):
    stored = {"id": [], "size": [], "dimension": {}, "value": {}, "error": "HTTP 404"}
    with_checksum(locations.locate(QUERY), json.dumps(stored).encode())
    server.replies["data/set"] = [one_figure(1.5)]
    downloads.fetch_missing([QUERY])
    assert read_rows(QUERY, ["geo"], ["value"]).numbers("value").tolist() == [1.5]


@pytest.mark.parametrize("folder", ["cache", "data"])
def test_a_refresh_leaves_the_users_own_copy_alone(server, tmp_path, monkeypatch, capsys, folder):
    monkeypatch.setenv("FILIERA_DATA", str(tmp_path / "data"))
    own = tmp_path / folder / locations.download_of(QUERY).key
    own.parent.mkdir(parents=True)
    own.write_bytes(one_figure(7.5)[1])
    server.replies["data/set"] = [one_figure(1.5)]
    downloads.fetch_missing([QUERY], refresh=True)
    assert list(own.parent.iterdir()) == [own] and own.read_bytes() == one_figure(7.5)[1]
    assert "not refreshed" in capsys.readouterr().out


@needs(DATA)
def test_the_old_dimension_names_are_read():
    table = Table(
        file=DATA / "eurostat-api-samples/naio_10_cp1700_2023.csv",
        columns={"user": ["ind_use", "induse"], "value": "OBS_VALUE"},
    )
    assert len(read_rows(table, ["user"], ["value"], totals=["user"])) == 372
