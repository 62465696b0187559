package klit

// formula is a conjunction of disjunctions of k-literals, with the state that
// propagation keeps for them.
type formula struct {
	columns  []column
	literals []literal // those of a column are adjacent
	clauses  []clause
	tables   []table
	masks    table // of all columns, end to end

	members     []int32 // the k-literals of clause i are from bounds[i] to bounds[i+1]
	bounds      []int
	occurrences []int32
}

type column struct {
	mask, words int32 // its place in formula.masks
	first, end  int32 // its k-literals
	queued      bool
}

type truth int8

const (
	open truth = iota
	satisfied
	falsified
)

// literal is a k-literal. It is satisfied when its column's mask lies inside its
// table, and falsified when the two are disjoint.
type literal struct {
	word       uint64 // the first of its table, which for a narrow column is all of it
	first, end uint32 // its clauses in formula.occurrences
	table      int32
	column     int32
	weight     int32 // how many unsatisfied clauses hold it and one other open k-literal
	value      truth
}

type clause struct {
	left      int32 // k-literals that are not falsified
	leftXor   int32 // their numbers xored, which names the last one
	satisfied int32
}

func (f *formula) mask(c int32) table {
	column := &f.columns[c]
	return f.masks[column.mask : column.mask+column.words]
}

func (f *formula) literalsOf(c int32) []literal {
	return f.literals[f.columns[c].first:f.columns[c].end]
}

func (f *formula) membersOf(c int32) []int32 { return f.members[f.bounds[c]:f.bounds[c+1]] }

func (f *formula) clausesOf(l *literal) []int32 { return f.occurrences[l.first:l.end] }

// index completes a formula that has only its k-literals and their clauses.
func (f *formula) index(l *layout) {
	f.columns = make([]column, len(l.groups))
	for c, g := range l.groups {
		f.columns[c] = column{mask: int32(len(f.masks)), words: int32(len(g.all))}
		f.masks = append(f.masks, g.all...)
	}
	f.sortLiterals()
	f.listOccurrences()
}

func (f *formula) sortLiterals() {
	for _, l := range f.literals {
		f.columns[l.column].end++
	}
	var total int32
	for c := range f.columns {
		column := &f.columns[c]
		column.first, column.end, total = total, total, total+column.end
	}
	sorted, renamed := make([]literal, len(f.literals)), make([]int32, len(f.literals))
	for id, l := range f.literals {
		renamed[id] = f.columns[l.column].end
		sorted[renamed[id]] = l
		f.columns[l.column].end++
	}
	f.literals = sorted
	for i, id := range f.members {
		f.members[i] = renamed[id]
	}
}

func (f *formula) listOccurrences() {
	for _, id := range f.members {
		f.literals[id].end++
	}
	var total uint32
	for id := range f.literals {
		l := &f.literals[id]
		l.first, l.end, total = total, total, total+l.end
	}
	f.occurrences = make([]int32, total)
	f.clauses = make([]clause, len(f.bounds)-1)
	for c := range f.clauses {
		for _, id := range f.membersOf(int32(c)) {
			f.occurrences[f.literals[id].end] = int32(c)
			f.literals[id].end++
			f.clauses[c].left++
			f.clauses[c].leftXor ^= id
		}
	}
}
