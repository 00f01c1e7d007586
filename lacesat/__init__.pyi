# The public API. `import a as a` is how a stub marks a name as public.
from .api.certificates import certify as certify, check_certificate as check_certificate
from .api.composing import compose as compose
from .api.drawing import diagrams as diagrams, draw as draw
from .api.encodings import (
    load_recipe as load_recipe,
    recipes as recipes,
    register_variant as register_variant,
    solvers as solvers,
)
from .api.examples import Example as Example, example as example, examples as examples
from .api.experiments import (
    benchmarks as benchmarks,
    compare as compare,
    crosscheck as crosscheck,
    read_plan as read_plan,
    table as table,
)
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
from .api.run_folders import audit as audit, export as export, merge as merge, status as status
from .api.searching import (
    count as count,
    count_by as count_by,
    count_paths as count_paths,
    enumerate_grounds as enumerate_grounds,
    estimate as estimate,
    lace_paths as lace_paths,
    sample as sample,
    tally as tally,
    write_grounds as write_grounds,
)
from .api.sketching import finish as finish, troubles as troubles
from .api.sources import map_grounds as map_grounds, read as read, read_one as read_one
from .errors import (
    InputError as InputError,
    LacesatError as LacesatError,
    NoFinish as NoFinish,
    NoJoin as NoJoin,
    RunError as RunError,
    SearchTimeout as SearchTimeout,
    WrongVariant as WrongVariant,
)
from .lace.drawing.diagrams.diagrams import Diagrams as Diagrams
from .lace.pieces.piece import Piece as Piece
from .lace.strips.strip import Strip as Strip
from .model.arc import Arc as Arc
from .model.graph import Graph as Graph
from .model.ground import Ground as Ground
from .model.pattern import Pattern as Pattern
from .model.period import Period as Period
from .model.verify import Verdict as Verdict
from .search.encoding.formula import Formula as Formula
from .search.encoding.recipe import Recipe as Recipe
from .search.experiments.benchmarks import Benchmark as Benchmark
from .search.experiments.comparison import Comparison as Comparison
from .search.experiments.crosscheck import Crosscheck as Crosscheck
from .search.experiments.paper import TableEntry as TableEntry
from .search.experiments.trial import Trial as Trial
from .search.proofs.certify import Certificate as Certificate
from .search.runs.audit import Audit as Audit
from .search.runs.estimate import Estimate as Estimate
from .search.runs.options import Tally as Tally
from .search.runs.store.status import Status as Status
from .structure.describe import Description as Description
from .support.workers.progress import Progress as Progress
from .version import __version__ as __version__
