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
	Descent   = add("descend", "close one more thing in use, and search for any solution")
	Folding   = add("fold", "search for solutions that are symmetric")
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
	Partial     = add("partial", "search over partial assignments without conflicts")
	Memetic     = add("memetic", "crossing of two assignments by their classes, as in HEAD")
)

// Within CDCL.
var (
	VSIDS            = add("vsids", "decisions by decaying scores, in stable mode")
	VMTF             = add("vmtf", "decisions by a move-to-front queue, in focused mode")
	Restarts         = add("restarts", "restarts of the search")
	TargetPhases     = add("target-phases", "decisions towards the longest trail")
	Rephasing        = add("rephase", "resets of the saved phases")
	ProbSAT          = add("probsat", "phases from a probSAT walk")
	Beliefs          = add("beliefs", "decisions by belief propagation")
	Minimisation     = add("minimise", "recursive minimisation of learnt clauses")
	Shrinking        = add("shrink", "one literal for each level of a learnt clause")
	Reduction        = add("reduce", "forgetting of learnt clauses")
	Vivification     = add("vivify", "vivification of learnt clauses")
	Elimination      = add("eliminate", "bounded variable elimination")
	Subsumption      = add("subsume", "subsumption and strengthening, during elimination")
	Cycles           = add("cycles", "detection of bounds that raise each other for ever")
	DirectGuards     = add("direct-guards", "no atom for a comparison that one literal implies")
	ValueLiterals    = add("value-literals", "a literal for each value of narrow integers that must differ")
	LeastGaps        = add("least-gaps", "the least of the gaps that the options of a choice imply")
	UnfoundedSets    = add("unfounded-sets", "unfounded sets of partial assignments, not only of total ones")
	OrderLiterals    = add("order-literals", "a literal for the order of two disjoint tasks")
	OrderLearning    = add("order-learning", "learnt clauses on the order of disjoint tasks, not on their times")
	Timetabling      = add("timetable", "timetabling on partial assignments, not only on total ones")
	EdgeFinding      = add("edge-finding", "overload checking and edge finding for disjoint tasks")
	EnergyPrecedence = add("energy-precedence", "within edge finding, the work of a task's known predecessors")
	Overload         = add("overload", "overload checking for cumulative resources")
	ForbiddenSets    = add("forbidden-sets", "clauses on the order of tied tasks that overload a cumulative resource")
	DisjointCliques  = add("disjoint-cliques", "disjoint tasks recognised in two-way clauses")
	Cores            = add("cores", "lower bounds from cores, or from probing an integer cost")
	CostCliques      = add("cost-cliques", "merging of costs that cannot be avoided together")
	SolutionGuide    = add("solution-guide", "decisions that follow the best solution")
)

// Within annealing.
var (
	Helpers = add("helpers", "computing the atoms that clauses define")
	Swaps   = add("swaps", "moves that swap two arguments of a true atom")
	Chains  = add("chains", "ejection chains, Kempe chains and the emptying of fixed charges")
	Blocks  = add("blocks", "moves of blocks along a consecutive argument")
	Rows    = add("rows", "rebuilding whole rows by dynamic programming, under Lagrangian prices")
)

// Within the linear relaxation.
var (
	Cuts       = add("cuts", "cover, clique, rounding and Gomory cuts")
	Branching  = add("branch", "branch and bound")
	Subsearch  = add("subsearch", "dives, and searches of parts near the relaxation or the best solution")
	FirstOrder = add("first-order", "a first-order method, for the bound of a large relaxation")
)

// Within routing and scheduling.
var (
	CriticalBlocks = add("critical-blocks", "tabu search on the critical path of a shop")
	Justification  = add("justify", "forward-backward improvement of schedules")
	ThreeOpt       = add("three-opt", "iterated 3-opt on a single circuit")
	KeyPaths       = add("key-paths", "local search over trees")
)
