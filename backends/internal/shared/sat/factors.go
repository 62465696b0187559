package sat

// factors are the constraints that belief propagation sees: the groups and the
// given binary clauses, each as "at most one of these literals" or, where a
// clause also asks for one of them, as "exactly one".
type factors struct {
	list    []factor
	members []member
}

type factor struct {
	start, end uint32  // in members
	none       float32 // the weight of choosing no member: 0 for exactly one, else 1
}

type member struct {
	lit     lit
	message float32 // from the factor: the weight of its other choices
}

// fingerprint identifies a set of literals, or their negations. A collision
// would only mislead a heuristic.
func fingerprint(lits []lit, negate lit) (sum uint64) {
	for _, l := range lits {
		x := uint64(l^negate) * 0x9e3779b97f4a7c15
		x = (x ^ x>>32) * 0xbf58476d1ce4e5b9
		sum += x ^ x>>29
	}
	return sum
}

// findFactors also reports whether exactly-one
// constraints are enough of the theory for beliefs to mean anything.
func (s *Solver) findFactors() (f factors, dominant bool) {
	const leastShare = 3 // one in so many literals; more tries beliefs where they mean less
	others := len(s.knapsacks.terms)
	s.eachGivenClause(func(lits []lit) { others += len(lits) })
	if leastShare*len(s.groups) < others {
		return f, false
	}
	clauses := map[uint64]bool{}
	s.eachGivenClause(func(lits []lit) { clauses[fingerprint(lits, 0)] = true })
	exact := 0
	add := func(lits []lit, negate lit) {
		next := factor{start: uint32(len(f.members)), end: uint32(len(f.members) + len(lits)), none: 1}
		if clauses[fingerprint(lits, negate)] {
			next.none = 0
			exact += len(lits)
		}
		f.list = append(f.list, next)
		for _, l := range lits {
			f.members = append(f.members, member{l ^ negate, 1})
		}
	}
	for start := uint32(0); int(start) < len(s.groups); start += 1 + uint32(s.groups[start]) {
		add(groupAt(s.groups, start), 0)
	}
	s.eachGivenClause(func(lits []lit) {
		// An exactly-one of two is two clauses, and must become one factor.
		if len(lits) == 2 && (lits[0]&1 == 1 || !clauses[fingerprint(lits, 1)]) {
			add(lits, 1)
		}
	})
	return f, exact > 0 && leastShare*exact >= others+len(s.groups)-exact
}

// eachGivenClause visits the clauses that are not learnt. A binary one has its
// lesser literal first.
func (s *Solver) eachGivenClause(visit func(lits []lit)) {
	var pair [2]lit
	for l := range lit(len(s.values)) {
		for _, w := range s.watches.of(l) {
			if w.reason == givenBinary && l < w.blocker {
				pair = [2]lit{l, w.blocker}
				visit(pair[:])
			}
		}
	}
	for c := range s.arena.live(learnt) {
		visit(s.arena.lits(c))
	}
}
