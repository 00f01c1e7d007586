"""Arrays that a machine builds once, and that its processes share by a memory map."""

import numpy as np
import pytest

from lacesat.support import shared_arrays


@pytest.fixture
def cache(tmp_path, monkeypatch):
    folder = tmp_path / "cache"
    monkeypatch.setattr(shared_arrays, "user_cache_path", lambda *_, **__: folder)
    return folder


def squares(numbers, builds):
    numbers = np.array(numbers, np.uint16)

    def build():
        builds.append(1)
        return numbers**2

    return shared_arrays.shared_array("squares", [numbers], build, np.uint16).tolist()


def test_an_array_is_built_once_for_its_inputs_and_the_source(cache, monkeypatch):
    builds = []
    assert squares([2, 3], builds) == squares([2, 3], builds) == [4, 9] and len(builds) == 1
    assert squares([2, 4], builds) == [4, 16] and len(builds) == 2
    monkeypatch.setattr(shared_arrays, "source_hash", lambda: "another release")
    assert squares([2, 4], builds) == [4, 16] and len(builds) == 3
    assert len(list(cache.glob("*.array"))) == 1


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"\1"])
def test_a_damaged_file_is_built_again(cache, damage):
    squares([2, 3], [])
    (path,) = cache.glob("*.array")
    whole = path.read_bytes()
    path.write_bytes(damage(whole))
    assert squares([2, 3], []) == [4, 9] and path.read_bytes() == whole


def test_no_cache_folder_is_needed(cache):
    cache.write_text("a file is in the way")
    assert squares([2, 3], []) == [4, 9]
