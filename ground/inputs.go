package ground

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/ground/internal/format"
	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// table is a file for one of the data readers.
type table struct {
	file *source.File
	kind data.Kind
	pred string
	rows [][]Value // in place of the file's content
}

// sort reads the inputs and tells their kinds apart.
func (g *grounding) sort(ctx context.Context, inputs []Input) error {
	if err := g.options.validate(); err != nil {
		return err
	}
	var diagnostics source.Diagnostics
	for _, input := range inputs {
		if input.rows != nil {
			g.tables = append(g.tables, table{file: &source.File{Name: input.Name}, pred: input.Pred, rows: input.rows})
			continue
		}
		file, said := source.ReadData(ctx, input.Name, input.Text, g.options.Limits.Bytes)
		diagnostics = append(diagnostics, said...)
		if file != nil {
			g.classify(file, input.Pred)
		}
	}
	return g.note(diagnostics)
}

func (g *grounding) classify(file *source.File, pred string) {
	kind, isData := data.Detect(file)
	_, isTheory := format.Detect(file)
	switch {
	case isData:
		g.tables = append(g.tables, table{file: file, kind: kind, pred: pred})
	case pred != "":
		g.tables = append(g.tables, table{file: file, kind: data.CSV, pred: pred})
	case isTheory:
		g.theories = append(g.theories, file)
	default:
		g.models = append(g.models, file)
	}
}

func (g *grounding) readTables(ctx context.Context, program *ir.Program, options *eval.Options) error {
	target := data.Target{Program: program, Values: options.Values, MaxRows: g.options.Limits.Rows, History: &data.History{}}
	diagnostics := data.CheckFacts(ctx, target)
	setBy := map[string]string{}
	for _, t := range g.tables {
		input, said := t.read(ctx, target)
		diagnostics, options.Tables = append(diagnostics, said...), append(options.Tables, input.Tables...)
		for _, name := range slices.Sorted(maps.Keys(input.Consts)) {
			// The order of files must not decide.
			if earlier, set := options.Consts[name]; set && earlier != input.Consts[name] {
				diagnostics = append(diagnostics, faultIn(t.file, fmt.Sprintf("%s gives the constant %s another value", setBy[name], name)))
			}
			options.Consts[name], setBy[name] = input.Consts[name], t.file.Name
		}
	}
	return g.note(diagnostics)
}

func (t table) read(ctx context.Context, target data.Target) (data.Input, source.Diagnostics) {
	target.Pred = t.pred
	if t.rows == nil {
		return data.Read(ctx, t.kind, t.file, target)
	}
	rows := make([][]ir.Value, len(t.rows))
	for i, row := range t.rows {
		rows[i] = make([]ir.Value, len(row))
		for column, value := range row {
			rows[i][column] = value.intern(target.Values)
		}
	}
	return data.ReadRows(ctx, t.file.Name, rows, target)
}

// readDatedConsts lets 2027-03-01 stand for a date where a constant's default is
// one, since JSON has no dates and a shell takes # for a comment. Times go likewise.
func readDatedConsts(program *ir.Program, options eval.Options) {
	for _, c := range program.Consts {
		text, isSymbol := options.Values.AsSymbol(options.Consts[c.Name])
		if byDefault, isLiteral := c.Default.(*ir.Literal); isSymbol && isLiteral && !c.Private {
			if given, err := ir.ParseTemporal(text); err == nil && given.Kind == options.Values.Scalar(byDefault.Value).Kind {
				options.Consts[c.Name] = options.Values.Intern(given)
			}
		}
	}
}

func (g *grounding) readTheory(ctx context.Context) (*Problem, error) {
	file, limits := g.theories[0], g.options.Limits
	switch {
	case len(g.theories)+len(g.models)+len(g.tables) > 1:
		return nil, source.Diagnostics{faultIn(file, "a ground theory must be the only input")}
	case len(g.options.Consts) > 0:
		return nil, source.Diagnostics{faultIn(file, "a ground theory has no constants for Options.Consts to set")}
	}
	kind, _ := format.Detect(file)
	theory, said := format.Read(ctx, kind, file, format.Limits{
		Atoms: cmp.Or(limits.Atoms, limit.Atoms), Size: cmp.Or(limits.Size, limit.Size),
	})
	if err := g.note(said); err != nil {
		return nil, err
	}
	return &Problem{
		Theory: theory, Names: numbered(theory.NumPublic()),
		Atoms: int64(theory.NumAtoms()), Clauses: int64(theory.Hard().Len() + theory.Soft().Len()),
	}, nil
}

func faultIn(file *source.File, message string) source.Diagnostic {
	return source.Diagnostic{Place: source.Place{File: file.Name}, Message: message}
}
