"""URLs, against servers on loopback."""

import contextlib
import functools
import gzip
import http.server
import ssl
import threading
import traceback

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._cli import main
from cugraph_tc._errors import InputError
from cugraph_tc._io.output import write_table
from tests.support.graph_files import pairs
from tests.support.s3 import SECRET, storage_flags

ROWS = [(1, 2), (2, 3), (3, 1), (3, 4)]
FRAME = pd.DataFrame(ROWS, columns=["from", "to"])
TEXT = FRAME.to_csv(index=False).encode()


@pytest.fixture
def web(tmp_path):
    """The address of a web server for `tmp_path`."""
    with serving(tmp_path) as address:
        yield address


@contextlib.contextmanager
def serving(folder, tls=None):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *details):
            pass

    pytest.importorskip("aiohttp")
    handler = functools.partial(Quiet, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        if tls is not None:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


def test_files_folders_and_globs(s3, bucket, s3_options, engine):
    s3.pipe(f"{bucket}/one.csv.gz", gzip.compress(TEXT))
    s3.pipe(f"{bucket}/parts/_SUCCESS", b"")
    for day, rows in ((2, FRAME[:2]), (10, FRAME[2:])):
        s3.pipe(f"{bucket}/parts/day={day}/a.parquet", rows.to_parquet(index=False))
    for name in ("one.csv.gz", "parts/", "parts/*/*.parquet"):
        frame = tc.read_edgelist(f"{bucket}/{name}", storage_options=s3_options, engine=engine)
        assert pairs(frame) == ROWS
    assert frame["day"].to_numpy().tolist() == [2, 2, 10, 10]
    s3.pipe(f"{bucket}/parts/_delta_log/0.json", b"{}")
    with pytest.raises(InputError, match="Delta"):
        tc.total_triangles(f"{bucket}/parts", storage_options=s3_options, engine=engine)


def test_the_command_reads_and_writes(s3, bucket, s3_options, capsys):
    s3.pipe(f"{bucket}/in.csv", TEXT)
    words = ["edges", f"{bucket}/in.csv", "--engine", "cpu", *storage_flags(s3_options), "-o"]
    assert main([*words, f"{bucket}/out.csv"]) == 0
    assert s3.cat(f"{bucket}/out.csv") == b"src,dst,triangles\n1,2,1\n2,3,1\n3,1,1\n3,4,0\n"
    assert main([*words, f"{bucket}/in.csv"]) == main([*words, f"{bucket}-none/out.csv"]) == 2
    errors = capsys.readouterr().err
    assert "overwrite or join the input" in errors and "no such file or bucket" in errors


def test_a_failed_write_leaves_the_old_object(s3, bucket, s3_options):
    def frames():
        yield FRAME
        raise KeyboardInterrupt

    s3.pipe(f"{bucket}/out.csv", b"old")
    with pytest.raises(KeyboardInterrupt):
        write_table(frames(), f"{bucket}/out.csv", storage_options=s3_options)
    assert list(s3.cat(s3.find(bucket)).values()) == [b"old"]


def test_web_and_file_urls(save, web):
    path = save(FRAME.to_parquet(), "my graph.parquet")
    for url in (f"http://{web}/my%20graph.parquet?token=1", path.as_uri()):
        assert pairs(tc.read_edgelist(url, engine="cpu")) == ROWS


def test_https_checks_the_certificate(save, tmp_path):
    authority = pytest.importorskip("trustme").CA()
    server, client = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context()
    authority.issue_cert("127.0.0.1").configure_cert(server)
    authority.configure_trust(client)
    save(gzip.compress(TEXT), "edges.csv.gz")
    with serving(tmp_path, server) as address:
        url = f"https://{address}/edges.csv.gz"
        assert pairs(tc.read_edgelist(url, storage_options={"ssl": client}, engine="cpu")) == ROWS
        with pytest.raises(InputError, match=r"(?i)certificate"):
            tc.read_edgelist(url, engine="cpu")


def test_no_message_has_a_credential(save, web, bucket, s3_options, s3):
    save("1 2\n3\n", "bad.txt")
    s3.pipe(f"{bucket}/bad.txt", b"1 2\n3\n")
    for url, options in [
        (f"http://{web}/none.txt?signature={SECRET}", None),
        (f"http://me:{SECRET}@{web}/bad.txt?signature={SECRET}", None),
        (f"{bucket}/none.txt", s3_options),
        (f"{bucket}/bad.txt", s3_options),
        (f"{bucket}/bad.txt", s3_options | {"token": f"{SECRET}\n{SECRET}"}),
        (f"{bucket}/bad.txt", s3_options | {"config_kwargs": {"retries": SECRET}}),
    ]:
        with pytest.raises(InputError, match=r"(none|bad)\.txt") as caught:
            tc.read_edgelist(url, storage_options=options, engine="cpu")
        assert SECRET not in "".join(traceback.format_exception(caught.value))
