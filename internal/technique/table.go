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
var ()

// Within CDCL.
var ()

// Within annealing.
var ()

// Within the linear relaxation.
var ()

// Within routing and scheduling.
var ()
