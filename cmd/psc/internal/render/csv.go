package render

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/source"
)

// CSV writes solutions as one table with one header. Several predicates share
// the columns that have the same name.
type CSV struct {
	out       *bufio.Writer
	several   bool
	named     bool // each row says which predicate it belongs to
	header    []string
	columnsOf map[string][]int // for each predicate, where its arguments go
	solutions int
}

// NewCSV returns a writer; if several solutions may come, a first column numbers them.
func NewCSV(w io.Writer, several bool) *CSV { return &CSV{out: bufio.NewWriter(w), several: several} }

// Write writes one solution. Every call lists the same predicates, empty or not.
func (c *CSV) Write(relations []ground.Relation) error {
	if c.solutions++; c.solutions == 1 {
		c.writeHeader(relations)
	}
	for _, relation := range relations {
		record := make([]string, len(c.header))
		if c.several {
			record[0] = strconv.Itoa(c.solutions)
		}
		if c.named {
			record[slices.Index(c.header, predicateTitle)] = csvText(relation.Name)
		}
		columns := c.columnsOf[relation.Name]
		for _, row := range InDataOrder(relation) {
			for i, column := range columns {
				record[column] = csvValue(row[i])
			}
			c.writeRecord(record)
		}
	}
	return c.out.Flush()
}

// Excel reads UTF-8 only after a byte-order mark, which ASCII is spared.
const byteOrderMark = "\ufeff"

const solutionTitle, predicateTitle = "solution", "predicate"

func (c *CSV) writeHeader(relations []ground.Relation) {
	if c.several {
		c.header = append(c.header, solutionTitle)
	}
	if c.named = len(relations) != 1 || len(relations[0].Columns) == 0; c.named {
		c.header = append(c.header, predicateTitle)
	}
	reserved := slices.Clone(c.header)
	c.columnsOf = map[string][]int{}
	for _, relation := range relations {
		for _, title := range distinctTitles(relation.Columns, reserved) {
			if !slices.Contains(c.header, title) {
				c.header = append(c.header, title)
			}
			c.columnsOf[relation.Name] = append(c.columnsOf[relation.Name], slices.Index(c.header, title))
		}
	}
	if slices.ContainsFunc(relations, leavesASCII) {
		c.out.WriteString(byteOrderMark)
	}
	c.writeRecord(c.header)
}

func distinctTitles(columns []ground.Column, reserved []string) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = cmp.Or(column.Name, "value")
	}
	return source.DistinctTitles(names, reserved)
}

func (c *CSV) writeRecord(record []string) {
	for i, field := range record {
		if i > 0 {
			c.out.WriteByte(',')
		}
		c.out.WriteString(field)
	}
	c.out.WriteByte('\n')
}

func csvValue(v ground.Value) string {
	if v.Kind().IsNumber() {
		return v.Text()
	}
	return csvText(v.Text())
}

// csvText also quotes for semicolons and tabs, at which some spreadsheets split;
// encoding/csv would not, and what follows them could be a formula.
func csvText(text string) string {
	if source.NeedsTextMark(text) {
		text = "'" + text
	}
	if text == "" || strings.ContainsAny(text, ",;\t\r\n\"") || strings.TrimSpace(text) != text {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// leavesASCII looks at the domains too, for the sake of later solutions.
func leavesASCII(relation ground.Relation) bool {
	anyWide := func(values []ground.Value) bool {
		return slices.ContainsFunc(values, func(v ground.Value) bool { return !isOrdered(v) && !isASCII(v.Text()) })
	}
	return !isASCII(relation.Name) || slices.ContainsFunc(relation.Rows, anyWide) ||
		slices.ContainsFunc(relation.Columns, func(c ground.Column) bool { return !isASCII(c.Name) || anyWide(c.Domain) })
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }
