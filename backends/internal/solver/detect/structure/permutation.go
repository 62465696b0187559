package structure

// permutations counts the sets of n exact choices whose literals are just
// those of n at-most-one groups that run across them.
func (s *Structure) permutations() int {
	count := 0
	for _, columns := range s.capacities.layers {
		count += s.permutationsAcross(columns)
	}
	return count
}

// block is a connected set of columns and the choices that meet them.
type block struct {
	parent        int
	rows, columns int
	spare         int // literals of the columns that no row has
}

func (s *Structure) permutationsAcross(columns *layer) int {
	blocks := make([]block, len(columns.bounds))
	for i, column := range columns.bounds {
		blocks[i] = block{parent: i, columns: 1, spare: len(column.lits) + column.limit - 1}
	}
	root := func(i int) int {
		for blocks[i].parent != i {
			blocks[i].parent = blocks[blocks[i].parent].parent
			i = blocks[i].parent
		}
		return i
	}
	for _, row := range s.Choices {
		if !row.Exact || !columns.has(row.Lits[0]) || columns.around(row.Lits) != nil {
			continue
		}
		first := root(columns.owner(row.Lits[0]))
		into := &blocks[first]
		into.rows++
		for _, lit := range row.Lits {
			if !columns.has(lit) {
				into.rows += len(blocks) // the row can stay outside: no permutation
				break
			}
			if other := &blocks[root(columns.owner(lit))]; other != into {
				other.parent = first
				into.rows, into.columns, into.spare = into.rows+other.rows, into.columns+other.columns, into.spare+other.spare
			}
			into.spare--
		}
	}
	count := 0
	for i, b := range blocks {
		if b.parent == i && b.rows == b.columns && b.spare == 0 {
			count++
		}
	}
	return count
}
