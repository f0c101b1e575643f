"""Passwords in URIs: finding them, leaving them out, and encoding them for the libraries that log in.

People paste passwords as they are, with / ? # or @ in them. A standard parser then cuts the URI in the wrong place.
"""

import os
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote, unquote_to_bytes, urlsplit

_SCHEME = r"[A-Za-z][A-Za-z0-9+_.-]*://"
_SERVER_SCHEMES = ("http://", "https://")
_URI_KEYS = ("uri", "address")  # of settings and flags whose value is a URI, even where its scheme was forgotten
# Query keys, in lower case and without punctuation.
_SECRET_KEYS = {"auth", "authorization", "key", "odbcconnect", "pass", "pw", "pwd", "sig"}
_SECRET_KEY_ENDINGS = (
    *("password", "passwd", "passphrase", "secret", "token", "signature", "credential", "credentials"),
    *("apikey", "accesskey", "privatekey", "secretkey"),
)


@dataclass(frozen=True)
class _Uri:
    """scheme user:password@ location ?query. Joined again, the parts are the text that was parsed."""

    scheme: str  # with its ://
    user: str  # without a password, the user counts as part of the location
    password: str | None
    location: str  # host, port and path
    query: str  # with its ?


def without_password(uri: str) -> str:
    """The URI without its password, and without the secrets in its query."""
    parts = _parse(uri)
    user = "" if parts.password is None else f"{parts.user}@"
    query = "".join(field for field in _fields(parts.query) if not _is_secret(field))
    return f"{parts.scheme}{user}{parts.location}{'?' + query[1:] if query else ''}"


def percent_encoded(uri: str) -> str:
    """The URI as requests and SQLAlchemy read it rightly. What is encoded already stays so."""
    parts = _parse(uri)
    login = "" if parts.password is None else f"{parts.user}:{_encoded(parts.password)}@"
    return f"{parts.scheme}{login}{parts.location}{parts.query.replace('@', '%40')}"


def is_ambiguous(uri: str) -> bool:
    """Whether a server's URI reads as well with a password as with an @ in its path: http://a:80/b@c."""
    parts = _parse(uri)
    if parts.scheme not in _SERVER_SCHEMES or parts.password is None or _port(parts.location):
        return False
    login = f"{parts.user}:{parts.password}"
    authority, slash, _ = login.partition("/")
    return bool(slash) and _is_location(authority.rpartition("@")[2], is_server=True)


def word_without_passwords(word: str) -> str:
    """A word of a command line, such as key=URI, key='URI' or the sweep key=URI,URI."""
    for uri in _uris_in(word):
        word = word.replace(uri, without_password(uri), 1)
    return word


def command_without_passwords(command: str) -> str:
    try:
        words = shlex.split(command)
    except ValueError:  # edited by hand
        words = command.split()
    cleaned = [word_without_passwords(word) for word in words]
    return command if cleaned == words else shlex.join(cleaned)


def settings_without_passwords(value: Any, key: str = "") -> Any:
    """A copy of nested plain data."""
    if isinstance(value, dict):
        return {name: settings_without_passwords(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [settings_without_passwords(item, key) for item in value]
    if isinstance(value, str) and (key in _URI_KEYS or re.match(_SCHEME, value)):
        return without_password(value)
    return value


def message_without_passwords(message: str, words: Iterable[str]) -> str:
    """An error's text, which may quote any piece of the URIs in `words`, encoded or not, and other URIs whole."""
    uris = [uri for word in words for uri in _uris_in(word)]
    for uri in uris:
        message = message.replace(uri, without_password(uri))
    spellings = {spelling for uri in uris for secret in _secrets(uri) for spelling in _spellings(secret)}
    for spelling in sorted(spellings - {""}, key=len, reverse=True):
        # Not inside a longer word, or a short password would garble the message and be plain to guess from it.
        message = re.sub(rf"(?<![A-Za-z0-9]){re.escape(spelling)}(?![A-Za-z0-9])", "***", message)
    return re.sub(r"\S*://\S*", lambda found: word_without_passwords(found[0]), message)


def _parse(uri: str) -> _Uri:
    found = re.match(_SCHEME, uri)
    scheme = found[0] if found else ""
    rest = uri.removeprefix(scheme)
    login, _, after_login = _partition_login(rest, is_server=scheme in _SERVER_SCHEMES)
    user, colon, password = login.partition(":")
    location, mark, query = (after_login if colon else rest).partition("?")
    return _Uri(scheme, user if colon else "", password if colon else None, location, mark + query)


def _partition_login(rest: str, is_server: bool) -> tuple[str, str, str]:
    """Cuts at the first @ after which a location follows, or failing that at the last."""
    if rest.startswith("/") or _is_location(rest, is_server):
        return "", "", rest
    for index, character in enumerate(rest):
        if character == "@" and _is_location(rest[index + 1 :], is_server):
            return rest[:index], "@", rest[index + 1 :]
    return rest.rpartition("@")


def _is_location(text: str, is_server: bool) -> bool:
    """Whether this reads as host:port/path?query, with no @ in it that could end a password."""
    try:
        parts = urlsplit(f"//{text}", allow_fragments=False)
        _ = parts.port  # raises unless it is a number
    except ValueError:
        return False
    keys = [field.partition("=")[0] for field in parts.query.split("&")]
    if parts.netloc.endswith(":") or any("@" in piece for piece in (parts.netloc, *keys)):
        return False
    if "@" not in parts.path:
        return True
    # A proxy's path may name a user: https://hub.lab.org:8000/user/me@lab.org/mlflow.
    host = parts.hostname or ""
    is_plainly_a_host = host == "localhost" or "." in host or ":" in host
    return is_server and is_plainly_a_host and not _port(parts.path.rpartition("@")[2])


def _port(location: str) -> int | None:
    try:
        return urlsplit(f"//{location}").port
    except ValueError:
        return None


def _fields(query: str) -> list[str]:
    """Each key=value with the separator before it. A separator that no key follows is part of a value."""
    return re.split(r"(?=[&;][\w.%-]+=)", query)


def _is_secret(field: str) -> bool:
    key = re.sub(r"[^a-z]", "", unquote(field.partition("=")[0]).lower())
    return key in _SECRET_KEYS or key.endswith(_SECRET_KEY_ENDINGS)


def _secrets(uri: str) -> list[str]:
    parts = _parse(uri)
    return [parts.password or "", *(field.partition("=")[2] for field in _fields(parts.query) if _is_secret(field))]


def _encoded(secret: str) -> str:
    return quote(unquote_to_bytes(os.fsencode(secret)), safe="")


def _spellings(secret: str) -> list[str]:
    """As typed, as libraries write it, and in the pieces into which a sweep or a URL parser cuts it."""
    return [secret, repr(secret)[1:-1], unquote(secret), _encoded(secret), *re.split(r"[,#]", secret)]


def _uris_in(word: str) -> Iterator[str]:
    if "://" not in word:
        key, equals, value = word.partition("=")
        if equals and key.endswith(_URI_KEYS):
            yield value.strip("'\"")
        elif not equals:
            yield word
        return
    for item in re.split(rf",(?=\s*['\"]?{_SCHEME})", word):
        if found := re.search(_SCHEME, item):
            before, uri = item[: found.start()], item[found.start() :]
            if before.endswith(("'", '"')) and before[-1] in uri:
                uri = uri.rpartition(before[-1])[0]
            yield uri
