"""The command `certify`, which writes and checks certificates."""

from argparse import Namespace

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given
from lacesat.cli.output import Exit, duration, print_json, progress_bar, say
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraints
from lacesat.errors import InputError
from lacesat.search.problem.objective import Objective


def _finding(certificate: "lacesat.Certificate") -> str:
    """Say what a certificate without faults shows."""
    if certificate.objective is None or certificate.value is None:
        return f"{certificate.count} grounds and no more"
    objective = Objective.parse(certificate.objective)
    return f"{objective.measure} {certificate.value} is the {objective.extreme}"


def _certify(arguments: Namespace) -> Exit:
    """List the grounds with proofs that there are no more, or check such proofs.

    Exits 1 on any fault.
    """
    making, checking = given(arguments, "period", "out", *CONSTRAINTS), arguments.check is not None
    if checking and making:
        raise InputError("--check reads the problem from the certificate, so give nothing else")
    if not checking and (not {"period", "out"} <= making.keys() or arguments.checker is not None):
        raise InputError("give a period and --out DIR, or --check DIR with any --checker")
    with progress_bar("cubes") as report:
        options = given(arguments, "jobs", "checker")
        if checking:
            found = lacesat.check_certificate(arguments.check, progress=report, **options)
        else:
            found = lacesat.certify(progress=report, **making, **options)
    for fault in found.faults:
        say(f"FAULT: {fault}")
    if arguments.json:
        print_json(found, passed=found.passed)
    elif found.faults:
        print(f"{found.problem}: NOT certified, {len(found.faults)} fault(s)")
    else:
        state = f"checked by {found.checker}" if checking else "written, and not yet checked"
        print(f"{found.problem}: {_finding(found)}; {state}")
        if not found.objective:
            print(f"cubes    {found.cubes:,}\ndigest   {found.digest}")
        print(f"proofs   {found.proof_bytes / 1e6:,.1f} MB\ntime     {duration(found.seconds)}")
    return Exit.NO if found.faults else Exit.OK


def add_to(commands: Commands) -> None:
    parser = command(commands, "certify", _certify)
    add = parser.add_argument
    add("period", nargs="?", metavar="PERIOD", help="ROWSxCOLUMNS")
    add("-o", "--out", metavar="DIR", help="the folder to write; the same command resumes")
    add("--check", metavar="DIR", help="check this folder, or what `find --proof` wrote")
    add("--checker", metavar="COMMAND", help="a DRAT checker, such as 'drat-trim {cnf} {proof} -f'")
    shared.add_jobs(parser)
    shared.add_json(parser)
    add_constraints(parser)
