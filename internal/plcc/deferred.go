package plcc

// Source stands for a theory that is not written out until something reads its
// clauses. A model with quantities or definitions is one: the production solver
// takes it as it is, and all other code sees the whole problem in PL^cc.
type Source interface {
	// Lowered returns the same theory at each call.
	Lowered() *Theory
}

// Deferred returns the theory of a source. Its public atoms, rules and shapes
// are those of like.
func Deferred(source Source, like *Theory, sense Sense) *Theory {
	return &Theory{source: source, public: like.public, rules: like.rules, shapes: like.shapes, sense: sense}
}

// SourceOf returns nil unless the theory is a deferred one.
func SourceOf(t *Theory) Source { return t.source }

func (t *Theory) whole() *Theory {
	if t.source == nil {
		return t
	}
	return t.source.Lowered()
}
