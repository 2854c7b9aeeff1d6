"""Asking Eurostat's API, which reports queues and empty results with HTTP 200."""

import json
import re
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from filiera.reading import web
from filiera.reading.locations import eurostat_api

FIRST_YEAR = 2010  # of the tables that follow ESA 2010
NO_DATA = "Eurostat has no data for this query"
_QUEUE_PAUSES = (9,) * 60  # seconds
_TICKET = re.compile(r"queued>\s*<(?:\w+:)?id>([\w-]+)<")
_FAULT = re.compile(r'"label"\s*:\s*"([^"]*)|<faultstring>([^<]*)')
_TABLE = {"id", "size", "dimension"}  # the keys of any JSON-stat reply, even an empty one


class NoData(web.Failure):
    """The server is well, and says that it has no figures for the query."""


def ask(url: str, path: Path, name: str) -> dict[str, Any]:
    """Save the reply to a query, and return it."""
    pauses = iter(_QUEUE_PAUSES)
    while True:
        text = _get(url, path, name)
        if ticket := _TICKET.search(text):
            text = _await_ticket(ticket[1], path, pauses)
        if "<faultstring>" in text:
            raise _error(200, text)
        try:
            reply = dict(json.loads(text))
        except (ValueError, TypeError):
            raise web.Damaged("the reply is not JSON") from None
        if reply.get("value"):
            return reply
        if "ASYNCHRONOUS" not in str(reply.get("warning", "")):
            empty = set(reply) >= _TABLE and "error" not in reply
            raise NoData(NO_DATA) if empty else _error(200, text)
        _wait_in_queue(pauses)


def _get(url: str, path: Path, name: str) -> str:
    # Five minutes in all: Eurostat has been seen to recover after three.
    web.save(url, path, name, web.retries(10, 60), _error)
    return path.read_text(encoding="utf-8", errors="replace")


def _error(status: int, body: str) -> Exception:
    """Only NO_RESULTS says that there are no figures. Any other fault may pass."""
    found = _FAULT.search(body[:2000])
    fault = found[1] or found[2] or "" if found else ""
    if "NO_RESULTS" in fault:
        return NoData(f"{NO_DATA} ({fault})")
    return web.Damaged(f"HTTP {status} {fault or 'with no table'}")


def _await_ticket(ticket: str, path: Path, pauses: Iterator[int]) -> str:
    get = partial(_get, path=path, name="queue")
    while "AVAILABLE" not in (status := get(f"{eurostat_api()}/1.0/async/status/{ticket}")):
        if failed := re.search("EXPIRED|UNKNOWN_REQUEST|ERROR", status):
            raise web.Damaged(f"Eurostat's queue says {failed[0]}")
        _wait_in_queue(pauses)
    return get(f"{eurostat_api()}/1.0/async/data/{ticket}")


def _wait_in_queue(pauses: Iterator[int]) -> None:
    if (pause := next(pauses, None)) is None:
        raise web.HostDown("Eurostat has queued the request; try later")
    print(f"Eurostat has queued the request; asking again in {pause} s.", flush=True)
    time.sleep(pause)


def empty_reply(reason: str) -> str:
    """What is stored for an optional table that Eurostat does not have."""
    return json.dumps({"id": [], "size": [], "dimension": {}, "value": {}, "error": reason})


def check_stored(reply: dict[str, Any]) -> None:
    """Raise unless it is a table, or stands for a reply that truly had no figures."""
    if not set(reply) >= _TABLE | {"value"}:
        raise ValueError("it holds no table")
    reason = str(reply.get("error", NO_DATA))
    if not (reply["value"] or reason == NO_DATA or "NO_RESULTS" in reason):
        raise ValueError(f"it stands for a failure, {reason}")


def for_every_year(url: str) -> str:
    return re.sub(r"(?<=[?&])time=\d{4}\b", f"sinceTimePeriod={FIRST_YEAR}", url)


def years_in(reply: dict[str, Any]) -> list[str]:
    """Those that have a figure: a reply also lists the years that only other countries have."""
    index, cells = reply["dimension"]["time"]["category"]["index"], reply["value"]
    years = index if isinstance(index, list) else sorted(index, key=index.get)
    pairs = enumerate(cells) if isinstance(cells, list) else cells.items()
    filled = np.array([int(position) for position, cell in pairs if cell is not None], int)
    places = np.unravel_index(filled, reply["size"])[reply["id"].index("time")]
    return sorted(years[place] for place in set(places))
