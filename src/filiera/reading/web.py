"""One HTTP request, saved to a file. urllib3 asks again, and waits as long as a server says."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm
from urllib3 import BaseHTTPResponse, Retry

from filiera.reading import limits

_BUSY = (408, 413, 429, 500, 502, 503, 504)


class Failure(Exception):
    """One that another try will not cure."""


class HostDown(Failure):
    """One that the host's other files would meet too."""


class Damaged(ValueError):
    """A reply that another try may cure. pooch tries again after any ValueError."""


class _RetryAloud(Retry):
    """Says why a run stands still."""

    def increment(self, *arguments: Any, **options: Any) -> Self:
        reply = options.get("response")
        # Eurostat gives the same status when it is busy and when a query is too large.
        if reply and reply.status == 413 and b"TOO_BIG" in reply.read(2000, decode_content=True):
            raise Failure("HTTP 413 EXTRACTION_TOO_BIG; narrow the query")
        return super().increment(*arguments, **options)

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        if response:
            pause = self.get_retry_after(response) or self.get_backoff_time()
            busy = f"The server is busy (HTTP {response.status})"
            print(f"{busy}; asking again in {pause:.0f} s.", flush=True)
        super().sleep(response)


def retries(times: int, longest_pause: float) -> Retry:
    """Pauses double from 2 seconds. A server's `Retry-After` is obeyed up to ten minutes."""
    return _RetryAloud(
        total=times,
        connect=3,
        read=3,
        other=0,
        status_forcelist=_BUSY,
        backoff_factor=1,
        backoff_max=longest_pause,
        retry_after_max=600,
        raise_on_status=False,
    )


_DEFAULT_RETRY = retries(6, 4)


def _refused(status: int, body: str) -> Exception:
    return Failure(f"HTTP {status}")


def save(
    url: str,
    path: Path,
    name: str,
    retry: Retry = _DEFAULT_RETRY,
    refused: Callable[[int, str], Exception] = _refused,
) -> None:
    """`refused` gives the error for a reply that is neither a file nor a sign of a busy server."""
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        try:
            reply = session.get(url, stream=True, timeout=(10, 120))
        except requests.ConnectionError:
            raise HostDown("no connection") from None
        with reply:
            if reply.status_code in _BUSY:
                raise HostDown(f"the server stayed busy (HTTP {reply.status_code}); try later")
            if reply.status_code != 200:
                raise refused(reply.status_code, reply.text)
            _write(reply, path, name)


def _write(reply: requests.Response, path: Path, name: str) -> None:
    size = int(reply.headers.get("Content-Length", 0)) or None
    bar = tqdm(desc=name[-40:], total=size, unit="B", unit_scale=True, leave=False)
    with bar, path.open("wb") as file:
        for chunk in reply.iter_content(1 << 16):
            bar.update(file.write(chunk))
            if file.tell() > limits.FILE_BYTES:
                raise Failure(f"it is larger than the limit of {limits.FILE_BYTES:,} bytes")
