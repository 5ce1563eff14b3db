"""An S3 server on loopback, with made-up keys."""

import logging
import secrets

import pytest

SECRET = "made-up-secret-7f3a"


@pytest.fixture(scope="session")
def s3_options():
    """The `storage_options` for the server."""
    pytest.importorskip("s3fs")
    server = pytest.importorskip("moto.server").ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("no_proxy", "127.0.0.1")
        server.start()
        address = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
        yield {"key": "made-up-key", "secret": SECRET, "endpoint_url": address}
        server.stop()


@pytest.fixture
def s3(s3_options):
    import s3fs

    return s3fs.S3FileSystem(**s3_options, use_listings_cache=False)


@pytest.fixture
def bucket(s3):
    """The URL of a new, empty bucket."""
    s3.mkdir(name := f"graphs-{secrets.token_hex(4)}")
    return f"s3://{name}"


def storage_flags(options):
    return [f"--storage-option={key}={value}" for key, value in options.items()]
