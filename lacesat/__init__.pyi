# The public API. `import a as a` is how a stub marks a name as public.
from .api.composing import compose as compose
from .api.drawing import diagrams as diagrams, draw as draw
from .api.examples import Example as Example, example as example, examples as examples
from .api.finding import find as find
from .api.formulas import cnf as cnf, decode as decode
from .api.gallery import gallery as gallery
from .api.graph_lists import (
    count_graphs as count_graphs,
    graphs as graphs,
    write_graphs as write_graphs,
)
from .api.grounds import (
    circuits as circuits,
    convert as convert,
    describe as describe,
    verify as verify,
)
from .api.lace import strip as strip
from .api.projects import Project as Project
from .api.searching import (
    count as count,
    count_paths as count_paths,
    enumerate_grounds as enumerate_grounds,
    lace_paths as lace_paths,
    tally as tally,
    write_grounds as write_grounds,
)
from .api.sketching import finish as finish, troubles as troubles
from .api.sources import map_grounds as map_grounds, read as read, read_one as read_one
from .backends.builtin import solvers as solvers
from .errors import (
    InputError as InputError,
    LacesatError as LacesatError,
    NoFinish as NoFinish,
    NoJoin as NoJoin,
    RunError as RunError,
    SearchTimeout as SearchTimeout,
)
from .lace.drawing.diagrams import Diagrams as Diagrams
from .lace.pieces.piece import Piece as Piece
from .lace.strips.strip import Strip as Strip
from .model.arc import Arc as Arc
from .model.graph import Graph as Graph
from .model.ground import Ground as Ground
from .model.pattern import Pattern as Pattern
from .model.period import Period as Period
from .model.verify import Verdict as Verdict
from .search.encoding.formula import Formula as Formula
from .search.encoding.recipe import (
    Recipe as Recipe,
    load_recipe as load_recipe,
    recipes as recipes,
    register_variant as register_variant,
)
from .search.experiments.benchmarks import Benchmark as Benchmark, benchmarks as benchmarks
from .search.experiments.compare import (
    compare as compare,
    read_plan as read_plan,
)
from .search.experiments.comparison import Comparison as Comparison
from .search.experiments.crosscheck import Crosscheck as Crosscheck, crosscheck as crosscheck
from .search.experiments.paper import TableEntry as TableEntry, table as table
from .search.experiments.trial import Trial as Trial
from .search.proofs.certify import Certificate as Certificate, certify as certify
from .search.proofs.check import check_certificate as check_certificate
from .search.runs.audit import Audit as Audit, audit as audit
from .search.runs.estimate import Estimate as Estimate, estimate as estimate
from .search.runs.options import Tally as Tally
from .search.runs.sample import sample as sample
from .search.runs.store.merge import merge as merge
from .search.runs.store.status import Status as Status, export as export, status as status
from .structure.describe import Description as Description
from .support.workers.progress import Progress as Progress
from .version import __version__ as __version__
