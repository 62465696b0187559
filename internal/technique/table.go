package technique

// The workers of auto.
var (
	CDCL      = add("cdcl", "conflict-driven clause learning")
	Weighting = add("local", "tabu search with constraint weights")
	Annealing = add("anneal", "simulated annealing with compound moves")
	LNS       = add("lns", "large-neighbourhood search")
	LP        = add("lp", "the linear relaxation")
	Routing   = add("route", "local search over routes and trees")
	Ordering  = add("schedule", "local search over the order of tasks")
)

// Presolve and detection.
var (
	Equivalence = add("equivalence", "merge the literals on a cycle of implications")
	Dominance   = add("dominance", "fix pure and dominated literals, and fold those of degree two")
	Counting    = add("counting", "set demands against capacities by maximum flow")
)

// Within the tabu search.
var (
	Exchange    = add("exchange", "NuMVC's two-stage exchange, within a budget")
	CliqueProbe = add("clique-probe", "aim at the lower bound from at-most-one groups")
	Folding     = add("folding", "search for solutions that are symmetric")
)

// Within CDCL.
var ()

// Within annealing.
var ()

// Within the linear relaxation.
var ()

// Within routing and scheduling.
var ()
