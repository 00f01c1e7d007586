"""Running a DRAT proof checker. Each is independent of lacesat and of the solver."""

import importlib.util
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError, excerpt
from lacesat.search.proofs.drat import proof_text
from lacesat.support.programs import (
    CommandLike,
    Words,
    ending,
    files_in,
    last_words,
    scratch_files,
    shown,
    words_of,
)

_VERDICT = re.compile(r"s .+|c (NOT )?VERIFIED")
"""A checker's verdict is an `s` line, except that lrat-check gives it in a comment."""
_ACCEPTED = re.compile(r"[sc] VERIFIED( UNSAT(ISFIABLE)?)?")


@dataclass(frozen=True)
class Checker:
    """A proof checker: the command line in `words`, or the package dratify if that is empty."""

    words: Words = ()

    @classmethod
    def of(cls, command: CommandLike | None) -> "Checker":
        """Return the checker for a user's command, or dratify for None."""
        if command is not None:
            words = words_of(command, "the checker")
            if (named := files_in(words)) and not named >= {"cnf", "proof"}:
                raise InputError("a checker that names a file must name both {cnf} and {proof}")
            return cls(words)
        if importlib.util.find_spec("dratify") is None:
            raise InputError(
                "checking proofs needs the extra `proofs` (pip install '.[proofs]'), "
                "or a checker of your own, such as --checker drat-trim"
            )
        return cls()

    def __str__(self) -> str:
        return shown(self.words) or "dratify"

    def objection(self, formula: str, proof: Path) -> str | None:
        """Return why the proof does not refute the formula, or None if it does.

        `formula` is the DIMACS text that the check has rebuilt. The stored file is not passed on,
        since a checker might parse it differently from the way we do.
        """
        if self.words:
            return self._program_objection(formula, proof)
        return _dratify_objection(formula, proof)

    def _program_objection(self, formula: str, proof: Path) -> str | None:
        with scratch_files(formula) as scratch:
            files = scratch._replace(proof=proof.absolute())
            words = files.named_in(self.words, otherwise=["{cnf}", "{proof}"])
            code, lines = files.run(words, subprocess.DEVNULL, subprocess.STDOUT)
        verdicts = list(filter(_VERDICT.fullmatch, (" ".join(line.split()) for line in lines)))
        # Every verdict counts: lrat-check says VERIFIED at the empty clause, even after a bad step.
        if refusals := [verdict for verdict in verdicts if not _ACCEPTED.fullmatch(verdict)]:
            return f"it says {excerpt(refusals[-1][2:])}, and {ending(code)}"
        if not verdicts:
            return f"it does not say `s VERIFIED`, and {ending(code)}{last_words(lines)}"
        return f"it {ending(code)}" if code else None


def _dratify_objection(formula: str, proof: Path) -> str | None:
    """Check a proof with dratify, accepting only lemmas that follow by unit propagation (RUP).

    Our prover writes no others. dratify's test for RAT lemmas is switched off because it is
    unsound: it keeps a literal that a deleted clause implied, and so "refutes" the clauses `1` and
    `-1 2` by `d -1 2`, `-2`, and the empty clause. Without that test, whatever it keeps still
    follows from the formula.
    """
    import dratify

    with suppress(ImportError):
        import cdclkit.native  # noqa: F401  # it hands dratify its compiled engine
    try:
        steps = proof_text(proof)
        result = dratify.check_proof(dratify.parse_dimacs(formula), steps, check_rat=False)
    except ValueError as error:
        return f"it cannot be read: {excerpt(str(error), 200)}"
    return None if result.ok and result.reached_empty else excerpt(result.reason, 100).strip("'")
