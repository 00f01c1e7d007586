"""The proof checkers, none of which is part of lacesat or of the solver."""

import importlib.util
import shlex
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError, excerpt
from lacesat.programs import CommandLike, Words, ending, running, words_of


@dataclass(frozen=True)
class Checker:
    """A program, or with no `words` the package dratify."""

    words: Words = ()

    @classmethod
    def of(cls, command: CommandLike | None) -> "Checker":
        if command is not None:
            return cls(words_of(command, "the checker"))
        if importlib.util.find_spec("dratify") is None:
            raise InputError(
                "checking proofs needs the extra `proofs` (pip install '.[proofs]'), "
                "or a checker of your own, such as --checker drat-trim"
            )
        return cls()

    def __str__(self) -> str:
        return shlex.join(self.words) or "dratify"

    def objection(self, formula: Path, proof: Path) -> str | None:
        """Why the proof does not refute the formula, or None if it does."""
        return self._of_program(formula, proof) if self.words else _of_dratify(formula, proof)

    def _of_program(self, formula: Path, proof: Path) -> str | None:
        words = [*self.words, str(formula.absolute()), str(proof.absolute())]
        with running(words, subprocess.DEVNULL, subprocess.STDOUT) as process:
            lines = process.communicate()[0].decode(errors="replace").splitlines()
        verdicts = [line.split()[1:] for line in lines if line.split()[:1] == ["s"]]
        if verdicts and all(verdict[:1] == ["VERIFIED"] for verdict in verdicts):
            return f"it {ending(process.returncode)}" if process.returncode else None
        said = (
            f"says {excerpt(' '.join(verdicts[-1]))}" if verdicts else "does not say `s VERIFIED`"
        )
        return f"it {said}, and {ending(process.returncode)}"


def _of_dratify(formula: Path, proof: Path) -> str | None:
    import dratify

    with suppress(ImportError):
        import cdclkit.native  # noqa: F401  # it hands dratify its compiled engine
    try:
        result = dratify.check_proof(dratify.parse_dimacs(formula.read_text()), proof.read_text())
    except ValueError as error:
        return f"it cannot be read: {excerpt(str(error), 100)}"
    return None if result.ok and result.reached_empty else excerpt(result.reason, 100).strip("'")
