package encode

import (
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// pairwiseWidth is the width up to which a clause for each pair is smallest.
const pairwiseWidth = 6

// atMostOne is the product encoding (Chen, 2010): the literals stand in a grid,
// of which at most one row and one column are in use. It takes about 2n clauses
// and 2 sqrt(n) atoms, and applies when the guard is true.
func (c *circuit) atMostOne(guard plcc.Lit, lits []plcc.Lit) {
	if len(lits) <= pairwiseWidth {
		for i, lit := range lits {
			for _, later := range lits[i+1:] {
				c.clause(-guard, -lit, -later)
			}
		}
		return
	}
	width := int(math.Ceil(math.Sqrt(float64(len(lits)))))
	rows, columns := NewNumber(c.sink, (len(lits)+width-1)/width), NewNumber(c.sink, width)
	for i, lit := range lits {
		c.clause(-lit, rows[i/width])
		c.clause(-lit, columns[i%width])
	}
	c.atMostOne(guard, rows)
	c.atMostOne(guard, columns)
}
