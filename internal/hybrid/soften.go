package hybrid

// WithoutHard returns a builder that holds a copy of all but the hard clauses.
func (t *Theory) WithoutHard() *Builder {
	b := t.WithoutClauses()
	for rank := range t.ranks {
		b.copyRank(t, rank)
	}
	return b
}
