from pathlib import Path

import pytest

from labkit import Refusal
from labkit.teaching.course_file import Course
from labkit.teaching.publishing.binder import launch_link


def link(repository, branch=""):
    whole = launch_link(Course("", repository, branch, Path(), {}), "a.ipynb")
    return whole.removeprefix("https://mybinder.org/v2/").removesuffix("?urlpath=lab%2Ftree%2Fa.ipynb")


@pytest.mark.parametrize(
    ("repository", "branch", "expected"),
    [
        ("https://github.com/a/b", "", "gh/a/b/main"),
        ("https://github.com/a/b.git", "dev", "gh/a/b/dev"),
        ("git@github.com:a/b.git", "", "gh/a/b/main"),
        ("ssh://git@git.uni.es:2222/a/b.git", "", "git/https%3A%2F%2Fgit.uni.es%2Fa%2Fb/main"),
        ("https://github.com/a/b/tree/main", "", "gh/a/b/main"),
        ("https://github.com/a/b/tree/dev/", "", "gh/a/b/dev"),
        ("https://github.com/a/b/tree/year/2027", "year/2027", "gh/a/b/year%2F2027"),
        ("https://github.com/a/b/blob/master/README.md", "", "gh/a/b/master"),
        ("http://www.GitHub.com/a/b?tab=readme-ov-file#readme", "", "gh/a/b/main"),
        ("github.com/a/tree/settings", "", "gh/a/tree/main"),
        ("https://me:secret@github.com/a/b", "", "gh/a/b/main"),
        ("https://gitlab.com/a/b/c/-/tree/dev?ref_type=heads", "", "gl/a%2Fb%2Fc/dev"),
        ("https://git.uni.es:8443/a/b/c/-/blob/dev/x.md", "", "git/https%3A%2F%2Fgit.uni.es%3A8443%2Fa%2Fb%2Fc/dev"),
        ("https://codeberg.org/a/b/src/branch/dev", "", "git/https%3A%2F%2Fcodeberg.org%2Fa%2Fb/dev"),
    ],
)
def test_a_pasted_address_gives_its_link(repository, branch, expected):
    assert link(repository, branch) == expected


@pytest.mark.parametrize(
    ("repository", "branch"),
    [
        ("", ""),
        ("a/b/c", ""),
        ("https://github.com/a", ""),
        ("https://github.com/a/b/tree/dev/sub/folder", ""),
        ("https://github.com/a/b/tree/dev/sub", "dev"),
        ("https://github.com/a/b/tree/dev", "main"),
        ("https://a.github.io/b/c", ""),
        ("https://mybinder.org/v2/gh/a/b/main", ""),
        ("https://github.com/a/b)c", ""),
    ],
)
def test_an_address_that_binder_could_not_build_is_refused(repository, branch):
    with pytest.raises(Refusal):
        link(repository, branch)
