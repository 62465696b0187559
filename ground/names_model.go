package ground

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// namer makes the names of a grounded program.
type namer struct {
	program *ir.Program
	result  *eval.Result
	domains map[*ir.Value][]Value // by the first value of a type's rows
}

func namesOf(program *ir.Program, result *eval.Result) *Names {
	names, n := &Names{shadowed: map[string]bool{}, places: result.CostPlaces()}, namer{program, result, map[*ir.Value][]Value{}}
	for _, constant := range program.Consts {
		names.shadowed[constant.Name] = true
	}
	for id, pred := range program.Preds {
		if pred.Shown || pred.Kind.Boolean() || pred.Kind == ir.Int {
			names.preds = append(names.preds, n.pred(ir.PredID(id)))
		}
	}
	slices.SortStableFunc(names.preds, atomsFirst)
	return names
}

// atomsFirst is the order of Names.preds.
func atomsFirst(a, b namedPred) int {
	place := func(p namedPred) (first, end plcc.Lit) {
		if p.kind.Boolean() {
			return p.first, p.end()
		}
		return math.MaxInt32, 0
	}
	aFirst, aEnd := place(a)
	bFirst, bEnd := place(b)
	return cmp.Or(cmp.Compare(aFirst, bFirst), cmp.Compare(aEnd, bEnd))
}

func (n namer) pred(id ir.PredID) namedPred {
	pred, result := &n.program.Preds[id], n.result
	named := namedPred{name: pred.Name, kind: pred.Kind, shown: pred.Shown, per: pred.Per}
	for i := range pred.Columns {
		named.columns = append(named.columns, n.column(id, i))
	}
	if pred.Kind.Fixed() {
		named.listRows(rowsOf(result, id, len(pred.Columns)))
		return named
	}
	named.first, named.count = result.Span(id)
	named.appendArgs = func(cells []Value, row plcc.Lit) []Value {
		var room [8]ir.Value
		return appendValues(cells, result.Values, result.Args(id, row, room[:0]))
	}
	named.find = func(cells []Value) plcc.Lit {
		args := make([]ir.Value, len(cells))
		for i, value := range cells {
			var known bool
			if args[i], known = value.find(result.Values); !known {
				return 0
			}
		}
		return result.Find(id, args)
	}
	if pred.Kind.Valued() {
		named.number = func(row plcc.Lit) eval.Number { return result.Number(id, int(row-1)) }
	}
	return named
}

// listRows gives a data predicate its rows.
func (p *namedPred) listRows(rows [][]Value) {
	p.first, p.count = 1, len(rows)
	p.appendArgs = func(cells []Value, row plcc.Lit) []Value { return append(cells, rows[row-1]...) }
	index := sync.OnceValue(func() map[string]plcc.Lit {
		index := make(map[string]plcc.Lit, len(rows))
		for i, row := range rows {
			index[fmt.Sprint(row)] = plcc.Lit(i + 1)
		}
		return index
	})
	p.find = func(cells []Value) plcc.Lit { return index()[fmt.Sprint(cells)] }
}

func (n namer) column(id ir.PredID, i int) Column {
	pred := &n.program.Preds[id]
	written := pred.Columns[i]
	column := Column{Name: cmp.Or(written.Heading, written.Name)}
	switch {
	case column.Name != "":
	case written.Type != ir.None:
		column.Name = n.program.Preds[written.Type].Name
	case i == len(pred.Arguments()):
		column.Name = "value"
	default:
		column.Name = fmt.Sprint("arg", i+1)
	}
	if values := n.result.Type(id, i); pred.Shown && len(values) > 0 {
		if n.domains[&values[0]] == nil {
			n.domains[&values[0]] = appendValues(nil, n.result.Values, values)
		}
		column.Domain = n.domains[&values[0]]
	}
	return column
}
