"""The finished ends of a strip of one ground, and its finished size."""

import math

import numpy as np
import pytest
from conftest import grounds, long
from lace_checks import checked_plan

import lacesat
from lacesat import InputError
from lacesat.lace.strips.ends import END, START


def threads_in_the_ground(strip):
    """For each stitch between the ends, the numbers of the threads that go into it."""
    threads, found = list(range(2 * strip.pairs)), []
    for work, site in zip(strip.work, strip.sites):
        if site.part not in (START, END):
            found.append(threads[2 * work.pairs[0] : 2 * work.pairs[-1] + 2])
        for left, _ in (crossing for letter in work.stitch for crossing in work.crossings(letter)):
            threads[left], threads[left + 1] = threads[left + 1], threads[left]
    return found


@pytest.mark.parametrize("edge", ["plain", "twisted"])
def test_the_ends_leave_each_thread_its_course(edge):
    """So the colours in a stored studio file lie where they did before it had ends."""
    options = {"stitch": "CT", "edge": edge, "width": 4, "length": 4}
    finished = lacesat.diagrams("torchon", to_scale=True, **options).strip
    assert finished.finish == ("flat", "flat")
    cut_off = lacesat.diagrams("torchon", **options).strip
    assert threads_in_the_ground(finished) == threads_in_the_ground(cut_off)


@pytest.mark.long
def test_any_plain_strip_can_be_worked_with_its_ends():
    sources = [*grounds("2x2"), "8", "7-,12,88", *lacesat.graphs(2, jobs=1)]
    for number, source in enumerate(sources):
        size = {"width": 1 + number % 7, "length": 1 + number % 5}
        strip = lacesat.diagrams(source, to_scale=True, **size).strip
        plan = checked_plan(strip)
        assert not plan.temporary_pins
        assert {strip.sites[route[-1]].part for route in strip.routes} == {END}


@pytest.mark.parametrize("angle", [45, long(60)])
def test_a_slanting_strip_is_measured_across_and_along_itself(angle):
    """The ground 8 moves one column in each row, so its sides are diagonals of the grid."""
    short, tall = (lacesat.diagrams("8", width=6, length=rows, angle=angle) for rows in (10, 30))
    columns = np.ptp([site.position.real for site in short.strip.sites if site.position.imag == 5])
    diagonal = 3 / math.cos(math.radians(angle))
    assert short.millimetres[0] == pytest.approx(3 * columns * math.sin(math.radians(angle)))
    assert np.subtract(tall.millimetres, short.millimetres) == pytest.approx((0, 20 * diagonal))


def test_a_link_with_no_pin_at_all_is_not_pricked(tmp_path):
    strip = lacesat.strip(["torchon"], stitch="CTC", edge="straight", width=4)
    address, query = lacesat.convert(strip, "groundforge").split("?")
    fields = (field.partition("=") for field in query.split("&"))
    link = f"{address}?" + "&".join(f"{key}={value.replace('p', '')}" for key, _, value in fields)
    options = {"kind": "pricking", "edge": "link", "length": 4}
    with pytest.raises(InputError, match="no stitch of this link has a pin"):
        lacesat.draw(link, tmp_path / "a.svg", **options)
    lacesat.draw(link, tmp_path / "a.svg", stitch="CTCp", **options)
