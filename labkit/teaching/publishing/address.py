"""The address of the students' repository, as it is typed or as it is pasted from a browser."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

from labkit.errors import Refusal
from labkit.text import quoted

_ADDRESS = re.compile(
    r"(?:(?P<scheme>https?|ssh|git)://)?(?:[^/@\s]+@)?(?P<host>[\w.-]+)(?P<port>:\d+(?=/))?"
    r"[:/](?P<path>[^?#\s]+)([?#]\S*)?",
    re.IGNORECASE,
)
# What comes between a repository and a branch on the pages of GitHub, GitLab, Bitbucket and Gitea.
_VIEW = re.compile(r"(?P<view>tree|blob|src)(?:/branch|/refs/heads)?/(?P<rest>.+)")
_PUBLIC = ("github.com", "gitlab.com", "bitbucket.org", "codeberg.org")
_NOT_REPOSITORIES = ("mybinder.org", ".github.io", ".gitlab.io", ".githubusercontent.com")


@dataclass(frozen=True)
class Repository:
    host: str
    path: str
    branch: str


def read(text: str, branch: str) -> Repository:
    """``branch`` is the course file's, if it gives one."""
    address = _ADDRESS.fullmatch(text)
    host = address["host"].lower() if address else ""
    if not address or host.endswith(_NOT_REPOSITORIES) or not ("." in host or address["scheme"] or "@" in text):
        raise _not_an_address(text)
    if host.removeprefix("www.") in _PUBLIC:
        host = host.removeprefix("www.")
    elif address["port"] and address["scheme"] != "ssh":
        host += address["port"]
    path, page = _split(host, unquote(address["path"]).strip("/"))
    if not re.fullmatch(r"[\w.-]+(/[\w.-]+)+", path):
        raise _not_an_address(text)
    return Repository(host, path.removesuffix(".git"), _branch(page, branch))


def _split(host: str, path: str) -> tuple[str, str]:
    """The repository, and the page within it. GitLab's groups may be nested, and it marks their end with a dash."""
    if "/-/" in path or host == "gitlab.com":
        repository, _, page = path.partition("/-/")
        return repository, page
    parts = path.split("/")
    repository, page = "/".join(parts[:2]), "/".join(parts[2:])
    return (repository, page) if host in _PUBLIC or _VIEW.fullmatch(page) else (path, "")


def _branch(page: str, given: str) -> str:
    if not (view := _VIEW.fullmatch(page)):
        return given or "main"
    shown = view["rest"].rpartition("/")[0] if view["view"] == "blob" else view["rest"]
    if shown == given or (not given and re.fullmatch(r"[\w.-]+", shown)):
        return shown
    if "/" not in shown:
        raise Refusal(
            "The repository's address is of the branch {shown}, but branch is {given}. Make them agree.",
            shown=quoted(shown),
            given=quoted(given),
        )
    raise Refusal(
        "The repository's address leads into {place}. Binder builds only from the top of a repository, so put the "
        "students' edition there and give the address of that page. If this is the name of a branch, give it as "
        "branch too.",
        place=quoted(shown),
    )


def _not_an_address(text: str) -> Refusal:
    return Refusal(
        "The course file needs the address of the students' repository, such as repository = "
        '"https://github.com/NAME/COURSE"; it has {text}.',
        text=quoted(text),
    )
