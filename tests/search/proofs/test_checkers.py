"""What proof checkers say, and the forms in which a proof may be written."""

import gzip
import subprocess

import pytest
from conftest import in_process, needs_posix, require

from lacesat.search.proofs.checkers import Checker

FORMULA = "p cnf 200 4\n1 200 0\n1 -200 0\n-1 200 0\n-1 -200 0\n"


@needs_posix
@pytest.mark.parametrize(
    "script, objection",
    [
        ("test -s $1 && echo s VERIFIED", None),
        ("echo c VERIFIED; echo c verification time = 0.00 secs", None),
        ("echo s VERIFIED UNSAT", None),
        ("echo s NOT VERIFIED", "says 'NOT VERIFIED'"),
        ("echo c NOT VERIFIED; echo c VERIFIED", "says 'NOT VERIFIED'"),
        ("echo s VERIFIED NO CONCLUSION", "says 'VERIFIED NO CONCLUSION'"),
        ("echo c VERIFIED derivation: all lemmas", "does not say `s VERIFIED`"),
        ("echo s VERIFIED; exit 1", "exited with the code 1"),
        ("echo cannot open the proof", "it said 'cannot open the proof'"),
    ],
)
def test_a_checkers_verdict(tmp_path, script, objection):
    (tmp_path / "p").write_text("1 0\n0\n")
    found = Checker.of(["sh", "-c", script]).objection(FORMULA, tmp_path / "p")
    assert objection in found if objection else found is None


@pytest.mark.parametrize(
    "proof, objection",
    [
        (b"a\x90\x03\0d\x02\x90\x03\0a\0", None),
        (gzip.compress(b"a\x90\x03\0a\0", mtime=0), None),
        ("200 0\r\n0\r\n".encode("utf-16"), None),
        (b"a\0", "not RUP"),
        (b"a\x90\x03\0a\x90", "binary DRAT that is damaged or cut short at byte 4"),
        (b"a\x01\0", "binary DRAT"),
        (b"a" + b"\xff" * 9 + b"\x01\0", "binary DRAT"),
        (b"\x90\x03\0\xff\xfe\x01\x02\x03\x04\x05\x06", "binary data"),
    ],
    ids=range(8),
)
def test_the_forms_of_a_proof(tmp_path, proof, objection):
    (tmp_path / "p").write_bytes(proof)
    found = Checker.of(None).objection(FORMULA, tmp_path / "p")
    assert objection in found if objection else found is None


@in_process
def test_a_solvers_own_binary_proof_is_certified(cli, tmp_path):
    require("cadical")
    proof = tmp_path / "none.drat"
    assert cli("find", "2x2", "--holes", "3", "--proof", proof).code == 1
    subprocess.run(["cadical", "-q", "--plain", tmp_path / "none.cnf", proof], capture_output=True)
    assert b"\0" in proof.read_bytes()
    code, out, _ = cli("certify", "--check", proof)
    assert code == 0 and "0 grounds and no more" in out
