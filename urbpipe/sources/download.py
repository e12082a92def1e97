"""Downloading a file into the cache: patiently, by one process at a time, and failing once an attempt.

The HTTP libraries are imported where they are used, because most runs download nothing.
"""

from __future__ import annotations

import gzip
import hashlib
import io
import os
import re
import shutil
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from urbpipe.common import limits
from urbpipe.common.cache import cache_folder
from urbpipe.common.problems import short_path

if TYPE_CHECKING:
    from requests import Response
    from tenacity import RetryCallState

_TRIES = 5
_FIRST_WAIT_SECONDS = 1
_CONNECT_SECONDS = 4
_SILENCE_SECONDS = 30
_DEADLINE_SECONDS = 600
_RECORD_SECONDS = 7 * 24 * 3600

_LATER = "Try again later"
_PROXY = "Check the address, user and password in HTTPS_PROXY or HTTP_PROXY, or list the host in NO_PROXY"
_TRUST = "If your network has its own certificate authority, name its PEM file in REQUESTS_CA_BUNDLE"
_TRUNCATED = f"The file was cut short before its end. {_LATER}"

_token: ContextVar[str | None] = ContextVar("attempt", default=None)


class DownloadError(Exception):
    """A cause and a remedy, with no last full stop. Never a library's words, which may hold a password."""


class _Passing(DownloadError):
    """Worth another try, no sooner than in `wait` seconds."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


@contextmanager
def attempt(joining: str | None = None) -> Iterator[str]:
    """Within this, a download that has failed is not tried again. Other processes join by its token."""
    outer = joining or _token.get()
    token = outer or os.urandom(16).hex()
    before = _token.set(token)
    try:
        yield token
    finally:
        _token.reset(before)
        if not outer:
            with suppress(RuntimeError):  # no home folder, and so no cache
                shutil.rmtree(_records() / token, ignore_errors=True)


def without_password(url: str) -> str:
    # The second form is a password with an unescaped /, ? or #, as opposed to a port.
    return re.sub(r"(?<=://)(?:[^/?#]*@|[^/:\[]*:(?!\d+/).*@)", "***@", url, count=1)


def download(url: str, sha256: str, target: Path) -> None:
    """Leave the file at `target`, in a folder that is for this hash alone, or raise `DownloadError`."""
    from filelock import FileLock, Timeout

    partial = target.with_name(".partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(target.with_name(".lock"), timeout=2 * _DEADLINE_SECONDS), _failing_once(url, sha256):
            partial.unlink(missing_ok=True)
            if target.is_file() and _has_hash(target.read_bytes(), sha256):
                return  # another process fetched it while this one waited
            try:
                partial.write_bytes(_within_deadline(lambda ended: _retried(url, sha256, ended)))
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
    except Timeout:
        raise DownloadError("Another process is stuck downloading it. End that process") from None
    except OSError as error:
        raise _unwritable(error) from None


def _unwritable(error: OSError) -> DownloadError:
    cause = f"The cache {short_path(cache_folder())} cannot be written ({error.strerror})"
    return DownloadError(f"{cause}. Set XDG_CACHE_HOME to a folder of yours that has room")


def _has_hash(content: bytes, sha256: str) -> bool:
    return hashlib.sha256(content).hexdigest() == sha256


def _records() -> Path:
    return cache_folder() / "failed"


@contextmanager
def _failing_once(url: str, sha256: str) -> Iterator[None]:
    """Repeat this attempt's failure if there has been one, and record it if there is one now."""
    with attempt() as token:
        record = _records() / token / hashlib.sha256(ascii((url, sha256)).encode()).hexdigest()
        if record.is_file() and (said := record.read_text("utf-8")):
            raise DownloadError(said)
        try:
            yield
        except (DownloadError, OSError) as error:
            failure = _unwritable(error) if isinstance(error, OSError) else error
            with suppress(OSError):
                record.parent.mkdir(parents=True, exist_ok=True)
                record.write_text(str(failure), "utf-8", "replace")
                for folder in _records().iterdir():  # left by a kill, or on a cluster's other machines
                    if time.time() - folder.stat().st_mtime > _RECORD_SECONDS:
                        shutil.rmtree(folder)
            raise failure from None


def _within_deadline(work: Callable[[threading.Event], bytes]) -> bytes:
    """In a thread, since every byte that drips in starts a socket's timeout anew. It touches no file."""
    answers: SimpleQueue[bytes | Exception] = SimpleQueue()
    ended = threading.Event()

    def answer() -> None:
        try:
            answers.put(work(ended))
        except Exception as error:
            answers.put(error)

    try:
        threading.Thread(target=answer, daemon=True).start()
        deadline = time.monotonic() + _DEADLINE_SECONDS
        while time.monotonic() < deadline:
            with suppress(Empty):
                found = answers.get(timeout=0.1)  # on Windows, Ctrl-C does not break a wait
                if isinstance(found, Exception):
                    raise found
                return found
    finally:
        ended.set()
    raise DownloadError(f"It was not complete within the limit of {_DEADLINE_SECONDS} seconds. {_LATER}")


def _retried(url: str, sha256: str, ended: threading.Event) -> bytes:
    from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

    deadline = time.monotonic() + _DEADLINE_SECONDS

    def wait(state: RetryCallState) -> float:
        error = state.outcome and state.outcome.exception()
        assert isinstance(error, _Passing)
        if error.wait > max(deadline - time.monotonic(), 0):
            cause = f"The server asks for a wait of {error.wait:.0f} seconds"
            raise DownloadError(f"{cause}, beyond a download's limit of {_DEADLINE_SECONDS}. {_LATER}")
        return max(error.wait, wait_exponential(_FIRST_WAIT_SECONDS)(state))

    def sleep(seconds: float) -> None:
        if ended.wait(seconds):
            raise DownloadError("Abandoned")

    retry, stop = retry_if_exception_type(_Passing), stop_after_attempt(_TRIES)
    return Retrying(sleep=sleep, stop=stop, wait=wait, retry=retry, reraise=True)(_get, url, sha256, ended)


def _get(url: str, sha256: str, ended: threading.Event) -> bytes:
    import requests
    from urllib3.exceptions import HTTPError

    body = io.BytesIO()
    try:
        with requests.get(
            url,
            headers={"Accept-Encoding": "gzip"},
            stream=True,
            timeout=(_CONNECT_SECONDS, _SILENCE_SECONDS),
            # A redirect's body would be read whole, with no limit.
            hooks={"response": lambda answer, **_: answer.close() if answer.is_redirect else None},
        ) as response:
            if not response.ok:
                raise _refusal(response)
            try:
                while not ended.is_set() and (piece := response.raw.read1(2**16, decode_content=False)):
                    body.write(piece)
                    _check_size(body.tell())
            except HTTPError:
                raise _Passing(_TRUNCATED) from None
            if response.raw.length_remaining:
                raise _Passing(_TRUNCATED)
    except (OSError, ValueError, HTTPError) as error:
        raise _explained(error) from None
    content = body.getvalue()
    # Servers say gzip both of a .gz file and of what they pack in transit. Only the hash tells which.
    if "gzip" in response.headers.get("Content-Encoding", "").lower() and not _has_hash(content, sha256):
        content = _unpacked(content)
    if not _has_hash(content, sha256):
        raise DownloadError("What came has another sha256. Check the address and the sha256")
    return content


def _unpacked(content: bytes) -> bytes:
    whole = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(content)) as file:
            while piece := file.read(limits.MEGABYTE):
                whole.write(piece)
                _check_size(whole.tell())
    except EOFError:
        raise _Passing(_TRUNCATED) from None
    except (gzip.BadGzipFile, zlib.error):
        return content
    return whole.getvalue()


def _check_size(size: int) -> None:
    if size > limits.SOURCE_BYTES:
        cause = f"It is over the limit of {limits.SOURCE_BYTES // limits.MEGABYTE} MB"
        raise DownloadError(f"{cause}. Check the address")


def _refusal(response: Response) -> DownloadError:
    from requests.utils import get_environ_proxies, select_proxy

    status, url = response.status_code, response.url
    if status == 429 or status >= 500:
        asked = _seconds(response.headers.get("Retry-After", ""))
        return _Passing(f"The server answered {status}. {_LATER}", asked)
    if status == 407:
        return DownloadError(f"The proxy answered 407. {_PROXY}")
    # Outside a tunnel, a proxy's answer looks like the server's.
    if status == 403 and urlsplit(url).scheme == "http" and select_proxy(url, get_environ_proxies(url)):
        return DownloadError(f"The proxy, or the server behind it, answered 403. {_PROXY}")
    return DownloadError(f"The server answered {status}. Check the address")


def _seconds(retry_after: str) -> float:
    from email.utils import mktime_tz, parsedate_tz

    with suppress(ValueError, OverflowError):
        if retry_after.strip().isdigit():
            return float(retry_after)
        if date := parsedate_tz(retry_after):
            return mktime_tz(date) - time.time()
    return 0


def _explained(error: Exception) -> DownloadError:
    import ssl

    from requests import exceptions
    from urllib3.exceptions import ConnectTimeoutError

    causes = list(_causes(error))

    def among(*kinds: type[Exception]) -> bool:
        return any(isinstance(cause, kinds) for cause in causes)

    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            reason = cause.verify_message.rstrip(".")
            return DownloadError(f"The server's certificate is not trusted ({reason}). {_TRUST}")
        if tunnel := re.match(r"Tunnel connection failed: (\d+)", str(cause)):
            if int(tunnel[1]) == 429 or int(tunnel[1]) >= 500:
                return _Passing(f"The proxy answered {tunnel[1]}. {_LATER}")
            return DownloadError(f"The proxy answered {tunnel[1]}. {_PROXY}")
    if among(ConnectTimeoutError):  # as a refused connection and an unknown name are, too
        if isinstance(error, exceptions.ProxyError):
            return DownloadError(f"The proxy cannot be reached. {_PROXY}")
        return DownloadError("The host cannot be reached. Check the address and the network")
    if among(ssl.SSLError) and not among(ssl.SSLEOFError, ssl.SSLZeroReturnError):
        return DownloadError(
            "No secure connection was made. Check https://, the proxy and REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, exceptions.ConnectionError | exceptions.Timeout):
        return _Passing(f"The connection was cut, or fell silent, before an answer. {_LATER}")
    if isinstance(error, exceptions.TooManyRedirects):
        return DownloadError("It is redirected without end. Check the address")
    if "certificate bundle" in str(error):
        return DownloadError(
            "The file of certificates is missing. Correct REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE"
        )
    return DownloadError("The address, or the proxy's, is not valid. Correct it")


def _causes(error: BaseException) -> Iterator[BaseException]:
    """The libraries wrap one another's errors, some as a cause and some as an argument."""
    yield error
    for inner in (error.__cause__, *error.args):
        if isinstance(inner, BaseException):
            yield from _causes(inner)
