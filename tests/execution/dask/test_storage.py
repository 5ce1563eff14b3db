"""Batch jobs on an S3 server, and what a worker does with its piece of a file."""

import io

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._cli import main
from cugraph_tc._execution.dask import output, pieces
from cugraph_tc._execution.dask.files import read_graph
from cugraph_tc._io.plan import ReadPlan
from tests.execution.dask.conftest import frame_of, gathered
from tests.support import oracle
from tests.support.graphs import random_rows
from tests.support.s3 import SECRET, storage_flags

ROWS = random_rows(3, largest=25)
EDGES = frame_of(ROWS)


def publish(url, options, *frames):
    folder = output.check_folder(url, [], options)
    with output.staging(folder) as partial:
        for number, frame in enumerate(frames):
            output.write_part(partial, number, [frame])
        output.publish(partial, folder, len(frames))


def contents(s3, url):
    return s3.cat(s3.find(url))


def test_a_job_reads_and_replaces_its_result(cluster, s3, bucket, s3_options, capsys):
    def job():
        flags = ["--scheduler", cluster.scheduler_address, *storage_flags(s3_options)]
        return main(["edges", f"{bucket}/in/", "-o", f"{bucket}/out/", "--colors", "2", *flags])

    publish(f"{bucket}/out", s3_options, EDGES[:1], EDGES[:1], EDGES[:1])
    for day, rows in enumerate((EDGES[:20], EDGES[20:])):
        s3.pipe(f"{bucket}/in/day={day}/a.parquet", rows.to_parquet(index=False))
    assert job() == 0
    result = contents(s3, f"{bucket}/out")
    marker, *parts = sorted(result)
    assert marker.endswith("/out/_SUCCESS")
    found = pd.concat(pd.read_parquet(io.BytesIO(result[part])) for part in parts)
    assert list(found) == ["src", "dst", "day", "triangles"]
    assert found["triangles"].tolist() == oracle.row_counts(ROWS)

    s3.pipe(f"{bucket}/in/day=2/a.parquet", EDGES[:1].astype("Int64").shift().to_parquet())
    assert job() == 2
    printed = capsys.readouterr().err
    assert "id is null" in printed and SECRET not in printed
    assert contents(s3, f"{bucket}/out") == result


def test_a_failure_while_publishing_is_undone(s3, bucket, s3_options, monkeypatch):
    url = f"{bucket}/out"
    publish(url, s3_options, EDGES[:5])
    earlier = contents(s3, url)
    copy, copied = type(s3)._cp_file, []

    async def copy_one(self, *paths, **options):
        if copied:
            # This is what a job that was killed now would leave.
            copied.append({path.rpartition("/")[2] for path in await self._find(url, maxdepth=1)})
            raise OSError(f"refused for {SECRET}")
        copied.append(await copy(self, *paths, **options))

    with monkeypatch.context() as patch:
        patch.setattr(type(s3), "_cp_file", copy_one)
        type(s3).clear_instance_cache()
        with pytest.raises(tc.InputError, match=r"refused for \*\*\*"):
            publish(url, s3_options, EDGES[:9], EDGES[9:])
    type(s3).clear_instance_cache()
    assert "_INCOMPLETE" in copied[1] and "_SUCCESS" not in copied[1]
    assert {path.rpartition("/")[2] for path in earlier} - copied[1] == {"_SUCCESS"}
    assert contents(s3, url) == earlier


def test_the_folder_of_a_killed_job_is_refused_and_then_mended(s3, bucket, s3_options):
    url = f"{bucket}/out"
    publish(url, s3_options, EDGES[:5])
    s3.mv(f"{url}/_SUCCESS", f"{url}/_INCOMPLETE")
    with pytest.raises(tc.InputError, match="did not finish"):
        tc.read_edgelist(url, storage_options=s3_options, engine="cpu")
    publish(url, s3_options, EDGES)
    assert tc.read_edgelist(url, storage_options=s3_options, engine="cpu").equals(EDGES)


def test_remote_text_is_cut_and_parsed_once(in_process, s3, bucket, s3_options, monkeypatch):
    s3.pipe(f"{bucket}/edges.csv", EDGES.to_csv(index=False).encode())
    monkeypatch.setattr(pieces, "PIECE_BYTES", 200)
    read, spans = ReadPlan.read, []
    monkeypatch.setattr(ReadPlan, "read", lambda p: spans.append(p.parts[0].span) or read(p))
    file = read_graph(f"{bucket}/edges.csv", on_device=False, storage_options=s3_options)
    counts = gathered(tc.edge_triangles(file.frame, colors=2))
    assert counts["triangles"].tolist() == oracle.row_counts(ROWS)
    assert len(spans) == len(set(spans)) == file.frame.npartitions > 1


def test_gpu_workers_decode_parquet_on_the_device(
    in_process, gpu, s3, bucket, s3_options, monkeypatch
):
    s3.pipe(f"{bucket}/edges.parquet", EDGES.assign(tag="x").to_parquet(row_group_size=20))
    monkeypatch.setattr(pieces, "PIECE_ROWS", 40)
    frame = read_graph(f"{bucket}/edges.parquet", on_device=True, storage_options=s3_options).frame
    monkeypatch.setattr(ReadPlan, "read", lambda plan: pytest.fail("the host decoded a piece"))
    assert frame.npartitions > 1
    assert gathered(frame).to_dict("list") == EDGES.assign(tag="x").to_dict("list")
