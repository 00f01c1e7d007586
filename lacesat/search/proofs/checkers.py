"""Running a DRAT proof checker. Each is independent of lacesat and of the solver."""

import importlib.util
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError, excerpt
from lacesat.support.programs import (
    CommandLike,
    Words,
    ending,
    files_in,
    scratch_files,
    shown,
    words_of,
)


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
        return (
            self._program_objection(formula, proof)
            if self.words
            else _dratify_objection(formula, proof)
        )

    def _program_objection(self, formula: str, proof: Path) -> str | None:
        with scratch_files(formula) as scratch:
            files = scratch._replace(proof=proof.absolute())
            words = files.named_in(self.words, otherwise=["{cnf}", "{proof}"])
            code, lines = files.run(words, subprocess.DEVNULL, subprocess.STDOUT)
        verdicts = [line.split()[1:] for line in lines if line.split()[:1] == ["s"]]
        if verdicts and all(verdict[:1] == ["VERIFIED"] for verdict in verdicts):
            return f"it {ending(code)}" if code else None
        said = (
            f"says {excerpt(' '.join(verdicts[-1]))}" if verdicts else "does not say `s VERIFIED`"
        )
        return f"it {said}, and {ending(code)}"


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
        steps = proof.read_text("utf-8-sig")
        result = dratify.check_proof(dratify.parse_dimacs(formula), steps, check_rat=False)
    except ValueError as error:
        return f"it cannot be read: {excerpt(str(error), 100)}"
    return None if result.ok and result.reached_empty else excerpt(result.reason, 100).strip("'")
