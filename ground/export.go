package ground

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/psc-lang/psc/ground/internal/format"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang"
)

// Format is a way to write a theory. Its zero value is the defaults.
type Format struct {
	Name     string // one of Formats
	Encoding string // one of Encodings, for the c-atoms that the format cannot say
}

// Formats lists the formats that can be written, the default first.
func Formats() []string { return format.Names() }

// Encodings lists the ways to compile c-atoms to plain clauses, the default first.
func Encodings() []string { return encode.Names() }

func (f *Format) resolve() error {
	f.Name = cmp.Or(f.Name, Formats()[0])
	switch {
	case !slices.Contains(Formats(), f.Name):
		return source.Unknown("format", f.Name, Formats())
	case f.Encoding != "" && !slices.Contains(Encodings(), f.Encoding):
		return source.Unknown("encoding", f.Encoding, Encodings())
	}
	return nil
}

// Write writes the theory, lowered to plain PL^cc. Its warnings say what other tools will not see in the output.
func (p *Problem) Write(ctx context.Context, w io.Writer, f Format) (warnings lang.Diagnostics, err error) {
	if p.Theory == nil {
		return nil, errors.New("the problem has no theory to write")
	}
	if err := f.resolve(); err != nil {
		return nil, err
	}
	theory, err := lower.Theory(ctx, p.Theory)
	if err != nil {
		return nil, err
	}
	if ranks := len(hybrid.Of(p.Theory).Ranks()); ranks > 1 {
		warnings = append(warnings, source.Diagnostic{Warning: true, Message: fmt.Sprintf("the %d ranks are written as one cost, with scaled weights", ranks)})
	} else if places := p.Places(0); places > 0 {
		warnings = append(warnings, source.Diagnostic{Warning: true, Message: fmt.Sprintf("costs are written as integers, %d times their value", ir.Pow10(places))})
	}
	err = format.Write(ctx, w, f.Name, theory, format.Options{
		Encoding: f.Encoding, AppendName: p.names().appendName,
		Warn: func(message string) { warnings = append(warnings, source.Diagnostic{Warning: true, Message: message}) },
	})
	return warnings, err
}

// Export is Load and Write in one. It never holds a model's whole theory where
// the format and the model allow that, and the Problem has no Theory.
func Export(ctx context.Context, w io.Writer, f Format, inputs []Input, options Options) (*Problem, error) {
	if err := f.resolve(); err != nil {
		return nil, err
	}
	g := &grounding{options: options}
	if err := g.sort(ctx, inputs); err != nil {
		return g.finish(ctx, nil, err)
	}
	problem, err := g.write(ctx, w, f)
	return withoutTheory(g.finish(ctx, problem, err))
}

func (g *grounding) write(ctx context.Context, w io.Writer, f Format) (*Problem, error) {
	var stream *format.Stream
	if format.Kind(f.Name) == format.PLCC {
		stream = format.NewStream(w)
		defer stream.Abandon()
		g.batch = stream.Batch
	}
	problem, err := g.run(ctx)
	switch {
	case err != nil:
		return problem, err
	case problem.result != nil && problem.result.Streamed:
		return problem, stream.Close()
	}
	warnings, err := problem.Write(ctx, w, f)
	g.warnings = append(g.warnings, warnings...)
	return problem, err
}
