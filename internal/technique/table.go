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
var (
	VSIDS        = add("vsids", "decisions by decaying scores, in stable mode")
	VMTF         = add("vmtf", "decisions by a move-to-front queue, in focused mode")
	Restarts     = add("restarts", "restarts of the search")
	TargetPhases = add("target-phases", "decisions towards the longest trail")
	Rephasing    = add("rephase", "resets of the saved phases")
	ProbSAT      = add("probsat", "phases from a probSAT walk")
	Beliefs      = add("beliefs", "decisions by belief propagation")
	Minimisation = add("minimise", "recursive minimisation of learnt clauses")
	Shrinking    = add("shrink", "one literal for each level of a learnt clause")
	Reduction    = add("reduce", "forgetting of learnt clauses")
	Vivification = add("vivify", "vivification of learnt clauses")
	Elimination  = add("eliminate", "bounded variable elimination")
	Subsumption  = add("subsume", "subsumption and strengthening, during elimination")
	Cycles       = add("cycles", "detection of bounds that raise each other for ever")
)

// Within annealing.
var ()

// Within the linear relaxation.
var ()

// Within routing and scheduling.
var ()
