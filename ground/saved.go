package ground

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/ground/internal/jsonscan"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang"
)

// SavedSolution is a solution that psc solve printed, perhaps edited since.
type SavedSolution struct {
	// Lits gives a value to every shown atom, to the hidden ones that were
	// listed, and to the bits of the rows of quantities that were listed. It
	// leaves out the definitions that a table lacks, or has from before an edit.
	Lits []plcc.Lit
	// Outside lists the atoms that were given as true but that no domain
	// holds, and the values that a quantity cannot have, or has a second one of.
	Outside []string
}

// savedRelation is what a file says about one predicate.
type savedRelation struct {
	name string
	at   source.Place
	rows [][]Value
	open bool // the file does not speak of it, so its atoms are not false
}

// ReadSolutions reads the text, JSON, CSV or workbook of psc solve. It returns at least one solution.
func (p *Problem) ReadSolutions(ctx context.Context, input Input) ([]SavedSolution, error) {
	file, diagnostics := source.ReadData(ctx, input.Name, input.Text, p.limits.Bytes)
	if file == nil {
		return nil, diagnostics
	}
	read := p.readFacts
	switch ext := source.Ext(file.Name); {
	case file.Workbook != nil:
		read = p.readBook
	case ext == ".csv" || ext == ".tsv":
		read = p.readTable
	case ext == ".json" || bytes.HasPrefix(bytes.TrimSpace(file.Text), []byte("{")):
		read = readJSON
	}
	saved, err := read(ctx, file)
	if err != nil {
		return nil, err
	}
	if len(saved) == 0 {
		return nil, source.Diagnostics{faultIn(file, "this answer holds no solution")}
	}
	solutions := make([]SavedSolution, len(saved))
	for i, relations := range saved {
		if solutions[i], err = p.names().resolve(relations); err != nil {
			return nil, err
		}
	}
	return solutions, nil
}

const (
	solutionMark = `(?mi)^[ \t]*%[ \t]*solution[ \t]+\d+[ \t]*$`
	// The whole of an answer that has no solution: comments, with this verdict among them.
	emptyAnswer = `\A(\s*%.*\n)*\s*%[ \t]*(unsatisfiable|unknown):.*(\s*%.*)*\s*\z`
)

func (p *Problem) readFacts(ctx context.Context, file *source.File) (solutions [][]savedRelation, err error) {
	if regexp.MustCompile(emptyAnswer).Match(file.Text) && !bytes.Contains(file.Text, []byte("% NOT A SOLUTION")) {
		return nil, nil
	}
	starts := []int{0}
	for i, mark := range regexp.MustCompile(solutionMark).FindAllIndex(file.Text, -1) {
		if i > 0 {
			starts = append(starts, mark[0])
		}
	}
	line := 0
	for i, start := range starts {
		text := file.Text[start:append(starts, len(file.Text))[i+1]]
		// Blank lines in front keep the places of diagnostics right.
		relations, err := p.evaluateFacts(ctx, file.Name, append(bytes.Repeat([]byte("\n"), line), text...))
		if err != nil {
			return nil, err
		}
		solutions, line = append(solutions, relations), line+bytes.Count(text, []byte("\n"))
	}
	return solutions, nil
}

// evaluateFacts reads the text as a program of its own, so that ranges work too.
func (p *Problem) evaluateFacts(ctx context.Context, name string, text []byte) ([]savedRelation, error) {
	sealed, err := lang.Load(ctx, []lang.File{{Name: name, Text: append(text, '\n')}}, lang.Options{MaxBytes: p.limits.Bytes})
	if err != nil {
		return nil, err
	}
	program := ir.Sealed(*sealed).Program()
	if i := slices.IndexFunc(program.Preds, func(pred ir.Pred) bool { return pred.Kind != ir.Data || pred.Input }); i >= 0 {
		return nil, source.Diagnostics{program.Preds[i].At.Error("a solution holds only facts, and this is a declaration")}
	}
	result, err := eval.Ground(ctx, program, eval.Options{Values: program.Values.Clone(), Threads: 1, Limits: eval.Limits{Rows: int(p.limits.Rows)}})
	if err != nil {
		return nil, err
	}
	var relations []savedRelation
	for id, pred := range program.Preds {
		relations = append(relations, savedRelation{name: pred.Name, at: pred.At.Place(), rows: rowsOf(result, ir.PredID(id), len(pred.Columns))})
	}
	return relations, nil
}

func readJSON(_ context.Context, file *source.File) (solutions [][]savedRelation, err error) {
	type model struct{ Atoms map[string][][]Value }
	var answer struct {
		model
		Models  []model
		Nearest model
	}
	fault := faultIn(file, `expected the JSON of psc solve, as in {"models": [{"atoms": {"color": [[1, "red"]]}}]}`)
	if err := json.Unmarshal(file.Text, &answer); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at := min(max(int(syntax.Offset)-1, 0), len(file.Text))
			fault = file.Span(at, at).Error(syntax.Error())
		}
		return nil, source.Diagnostics{fault}
	}
	// Of a key that is given twice, Unmarshal keeps just the last.
	_, err = jsonscan.New(file.Text).Value()
	if syntax, ok := errors.AsType[*jsonscan.Error](err); ok && errors.Is(err, jsonscan.ErrDuplicateKey) {
		at := syntax.Offset
		return nil, source.Diagnostics{file.Span(at, at).Error("this key is given twice")}
	}
	if i := slices.IndexFunc(answer.Models, func(m model) bool { return m.Atoms == nil }); i >= 0 {
		fault.Message, fault.Hint = fmt.Sprintf(`model %d has no "atoms"`, i+1), fault.Message
		return nil, source.Diagnostics{fault}
	}
	for _, m := range append(answer.Models, answer.model, answer.Nearest) {
		if m.Atoms == nil {
			continue
		}
		relations := []savedRelation{}
		for _, name := range slices.Sorted(maps.Keys(m.Atoms)) {
			relations = append(relations, savedRelation{name: name, at: source.Place{File: file.Name}, rows: m.Atoms[name]})
		}
		solutions = append(solutions, relations)
	}
	return solutions, nil
}
