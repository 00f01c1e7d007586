"""Certificates: that sound ones pass, and that each kind of damage is found."""

import gzip
import json
import random
import shlex
import shutil
import sys

import pytest
from conftest import edit, in_process, long, slow, without_workers
from pysat.solvers import Minisat22

import lacesat
from lacesat import InputError
from lacesat.model.ground import Ground
from lacesat.search.encoding import claims
from lacesat.search.problem.problem import Problem


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofs") / "2x2"
    with without_workers():
        lacesat.certify("2x2", folder, jobs=1)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "copy")


@pytest.mark.parametrize(
    "period, constraints",
    [
        ("1x1", {}),
        long("2x2", {"symmetry": "p2"}),
        long("1x2", {"steps": "knight"}),
        long("2x2", {"steps": "(0,1)"}),
        long("2x3", {"matching": "?5", "primitive": True, "pairs": "3..", "holes": "3,4,5,6,99"}),
        slow("2x4", {"symmetry": "p2"}),
        slow("3x3", {}),
        slow("2x2", {"steps": "knight"}),
        slow("3x3", {"matching": "?5", "primitive": True, "pairs": "3..", "holes": "3,4,5,99"}),
    ],
)
@in_process
def test_a_certificate_holds_the_count_and_passes(tmp_path, period, constraints):
    made = lacesat.certify(period, tmp_path, **constraints)
    checked, tally = lacesat.check_certificate(tmp_path), lacesat.tally(period, **constraints)
    assert checked.passed and not made.passed
    assert checked.count or constraints == {"steps": "(0,1)"}
    assert (checked.count, checked.digest, checked.sha256) == (
        tally.count,
        tally.digest,
        made.sha256,
    )


def rebuilt(stem, listed, excluded=()):
    """Write a cube's grounds, and the formula that goes with them."""
    manifest = json.loads((stem.parent.parent / "certificate.json").read_text())
    builder = claims.CubeClaims(Problem.from_json(manifest["problem"]))
    cube = tuple(manifest["cubes"][int(stem.name)])
    rows = [builder.torus.rows_of(map(Ground.parse, lines)) for lines in (listed, excluded)]
    edit(stem.with_suffix(".txt"), lambda _: listed)
    lines = builder.lines(cube, builder.own_clauses(cube, *rows), rows[1])
    edit(stem.with_suffix(".cnf"), lambda _: lines)
    return lines


def fullest(folder):
    return max(folder.glob("cubes/*.txt"), key=lambda path: path.stat().st_size).with_suffix("")


def hardest(folder):
    """Return the cube whose proof has the most lemmas. Unit propagation alone refutes most."""

    def lemmas(path):
        return sum(not line.startswith("d") for line in path.read_text().splitlines())

    return max(sorted(folder.glob("cubes/*.drat")), key=lemmas).with_suffix("")


def forge(stem):
    """Remove a ground, and its blocking clauses with it, so that only the proof can tell."""
    rebuilt(stem, stem.with_suffix(".txt").read_text().split()[1:])


def changed(ending, change):
    return lambda stem: edit(stem.with_suffix(ending), change)


DAMAGE = {
    "removed": (changed(".txt", lambda lines: lines[1:]), "is not the formula"),
    "forged": (forge, "does not accept"),
    "invalid": (changed(".txt", lambda lines: ["55,55", *lines[1:]]), "not non-crossing"),
    "twice": (changed(".txt", lambda lines: [*lines, lines[0]]), "listed twice"),
    "moved": (changed(".txt", lambda lines: [*lines, "-5,5-"]), "not canonical"),
    "cut short": (changed(".drat", lambda lines: lines[: len(lines) // 2]), "does not accept"),
    "skipping": (changed(".drat", lambda lines: ["0"]), "does not accept"),
    "garbled": (changed(".drat", lambda lines: ["what 0"]), "does not accept"),
    "altered": (changed(".cnf", lambda lines: [*lines[:-2], "1 0", "-1 0"]), "is not the formula"),
    "missing": (lambda stem: [p.unlink() for p in stem.parent.glob(f"{stem.name}.*")], "missing"),
}


@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.long
@in_process
def test_damage_is_found_and_its_cube_named(folder, cli, kind):
    stem = hardest(folder) if kind in ("cut short", "skipping") else fullest(folder)
    damage, message = DAMAGE[kind]
    damage(stem)
    code, out, err = cli("certify", "--check", folder, "-j1")
    assert code == 1 and "NOT certified" in out
    assert f"cube {int(stem.name)}: " in err and message in err and err.count("\n") == 1


@pytest.mark.long
@in_process
def test_a_cube_that_the_manifest_drops_fails_the_cover(folder):
    data = json.loads((folder / "certificate.json").read_text())
    number = max(int(path.stem) for path in folder.glob("cubes/*.txt") if path.stat().st_size)
    (folder / "certificate.json").write_text(json.dumps(data | {"cubes": data["cubes"][:number]}))
    problem, cubes = Problem.of("2x2"), list(map(tuple, data["cubes"][:number]))
    edit(
        folder / "cover.cnf",
        lambda _: claims.cover_lines(problem, claims.uncovered(problem, cubes)),
    )
    (fault,) = lacesat.check_certificate(folder).faults
    assert fault.startswith("the cover: dratify does not accept")


@pytest.mark.long
@in_process
def test_it_resumes_and_mends_only_what_is_damaged(folder, original):
    (folder / "cubes" / "000001.drat").write_text("0")
    kept = (folder / "cubes" / "000000.drat").stat().st_ino
    assert lacesat.certify("2x2", folder).sha256 == lacesat.certify("2x2", original).sha256
    assert (folder / "cubes" / "000000.drat").stat().st_ino == kept
    for path, message in ((folder, "certificate of 2x2"), (folder / "cubes", "no certificate")):
        with pytest.raises(InputError, match=message):
            lacesat.certify("3x3", path)


@pytest.mark.parametrize("verdict", ["VERIFIED", "NOT VERIFIED"])
@pytest.mark.long
@in_process
def test_another_checker_must_say_verified(stored, verdict):
    code = f"import sys; assert open(sys.argv[2]).read(); print('s {verdict}')"
    checker = shlex.join([sys.executable, "-I", "-S", "-c", code])
    found = lacesat.check_certificate(stored("certificate-v1"), checker=checker)
    assert found.passed == (verdict == "VERIFIED")


def test_a_stored_certificate_still_passes(stored):
    found = lacesat.check_certificate(stored("certificate-v1"))
    assert found.passed and found.count == lacesat.count("2x2", steps="motzkin", symmetry="pmg")


@pytest.mark.parametrize("words", ["3x3 --holes 3", "2x2 --symmetry p4"])
@pytest.mark.long
@in_process
def test_find_proves_that_there_is_none(cli, tmp_path, words):
    proof = tmp_path / "none.drat"
    assert cli("find", *words.split(), "--proof", proof).code == 1
    code, out, _ = cli("certify", "--check", proof)
    assert code == 0 and "0 grounds and no more" in out
    edit(tmp_path / "none.cnf", lambda lines: lines[:-1])
    assert cli("certify", "--check", proof).code == 1


@in_process
def test_find_writes_no_proof_if_there_is_a_ground(cli, tmp_path):
    assert cli("find", "2x2", "--proof", tmp_path / "none.drat").code == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("words", ["2x2", "--out x", "2x2 --check x", "--check nowhere"])
def test_refusals(cli, words):
    assert cli("certify", *words.split()).code == 2


@pytest.fixture
def small(stored):
    """The ten grounds of 2x2 on the short steps."""
    return stored("811266d/certificate")


@in_process
def test_a_proof_cannot_lean_on_a_clause_that_it_deleted(small):
    """With every clause gone that holds a literal, its negation passes the test for RAT."""
    stem = fullest(small)
    clauses = [line.split()[:-1] for line in rebuilt(stem, []) if line[0] not in "cp"]
    units = {clause[0] for clause in clauses if len(clause) == 1}
    false = {str(-int(unit)) for unit in units}
    left = ([literal for literal in clause if literal not in false] for clause in clauses)
    implied = next(rest[0] for rest in left if len(rest) == 1 and rest[0] not in units)
    steps = [f"d {' '.join(clause)} 0" for clause in clauses if implied in clause]
    edit(stem.with_suffix(".drat"), lambda _: [*steps, f"{-int(implied)} 0", "0"])
    (fault,) = lacesat.check_certificate(small, jobs=1).faults
    assert "does not accept" in fault


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.long
def test_no_random_proof_refutes_a_satisfiable_formula(tmp_path, monkeypatch, compiled):
    from lacesat.search.proofs.checkers import Checker

    chance, checker, proof, refuted = random.Random(1), Checker.of(None), tmp_path / "p.drat", 0
    if not compiled:
        monkeypatch.setattr("dratify.proof._native_module", lambda: None)

    def clause(sizes):
        return [chance.choice((1, -1)) * chance.randint(1, 4) for _ in range(chance.choice(sizes))]

    def line(literals):
        return " ".join(map(str, [*literals, 0]))

    for _ in range(1000):
        clauses = [clause((1, 2, 2, 3)) for _ in range(chance.randint(2, 8))]
        steps = [
            f"d {line(chance.choice(clauses))}" if chance.random() < 0.6 else line(clause((1, 2)))
            for _ in range(chance.randint(0, 5))
        ]
        proof.write_text("\n".join([*steps, "0"]))
        formula = "\n".join([f"p cnf 4 {len(clauses)}", *map(line, clauses)])
        if checker.objection(formula, proof) is None:
            refuted += 1
            with Minisat22(bootstrap_with=clauses) as solver:
                assert not solver.solve(), (clauses, steps)
    assert refuted > 50


@pytest.mark.parametrize(
    "retype", ["{} ;;;; ;;;;".format, "\ufeff{}".format, lambda line: line.replace(",", ", ")]
)
@in_process
def test_the_count_is_that_of_the_grounds_that_were_verified(small, retype):
    file = fullest(small).with_suffix(".txt")
    first, *rest = file.read_text().splitlines()
    file.write_text("\n".join([retype(first), *rest]), "utf-8")
    found = lacesat.check_certificate(small, jobs=1)
    assert (found.passed, found.count, found.digest) == (True, 10, "673790bd51018c54")


@pytest.mark.long
@in_process
def test_a_checker_gets_the_formula_that_was_compared(small):
    """Other readers take a packed file for something else than we do."""
    file = fullest(small).with_suffix(".cnf")
    file.write_bytes(gzip.compress(file.read_bytes()))
    code = "import sys; assert open(sys.argv[1], 'rb').read(2) == b'c '; print('s VERIFIED')"
    assert lacesat.check_certificate(small, checker=[sys.executable, "-I", "-S", "-c", code]).passed


@in_process
def test_a_wanted_ground_cannot_be_hidden_as_excluded(small):
    stem = fullest(small)
    hidden, *listed = stem.with_suffix(".txt").read_text().split()
    rebuilt(stem, listed, [hidden])
    (fault,) = lacesat.check_certificate(small, jobs=1).faults
    assert "is wanted, but excluded" in fault


@in_process
def test_a_cube_cannot_be_given_twice(small):
    stem, data = fullest(small), json.loads((small / "certificate.json").read_text())
    for file in list(stem.parent.glob(f"{stem.name}.*")):
        shutil.copy(file, file.with_stem(f"{len(data['cubes']):06}"))
    data["cubes"].append(data["cubes"][int(stem.name)])
    (small / "certificate.json").write_text(json.dumps(data))
    problem, cubes = Problem.from_json(data["problem"]), list(map(tuple, data["cubes"]))
    edit(
        small / "cover.cnf", lambda _: claims.cover_lines(problem, claims.uncovered(problem, cubes))
    )
    found = lacesat.check_certificate(small, jobs=1)
    assert found.count == 0 and len(found.faults) == 1 and "overlap" in found.faults[0]


@in_process
def test_a_proof_replaces_no_file_that_was_not_named(cli, tmp_path):
    words = "find", "2x2", "--holes", 3, "--proof", tmp_path / "f.drat"
    assert cli(*words).code == cli(*words).code == 1  # its own formula is not in the way
    mine = (tmp_path / "f.cnf").read_text().replace("\n-", "\n ", 1)
    (tmp_path / "f.cnf").write_text(mine)
    code, _, err = cli(*words)
    assert code == 2 and "f.cnf, but another file has that name" in err
    assert (tmp_path / "f.cnf").read_text() == mine


@in_process
def test_a_list_is_written_in_the_current_version_and_the_last_one_opens(stored, tmp_path):
    old = lacesat.check_certificate(stored("6b5e989/certificate"))
    lacesat.certify("1x1", tmp_path / "new")
    assert json.loads((tmp_path / "new" / "certificate.json").read_text())["version"] == 2
    new = lacesat.check_certificate(tmp_path / "new")
    assert old.passed and new.passed and (old.count, old.digest) == (new.count, new.digest)
