// Package format reads and writes ground theories.
package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// Kind is a format that can be read. It is also the format's extension.
type Kind string

// The kinds of ground file.
const (
	PLCC Kind = "plcc"
	CNF  Kind = "cnf"
	WCNF Kind = "wcnf"
	OPB  Kind = "opb"
	KNF  Kind = "knf"
)

// Limits bounds what a file may ask for. Zero is no limit.
type Limits struct {
	Atoms int64
	Size  int64 // about one for each clause and each literal
}

// Options says how to write.
type Options struct {
	// Encoding compiles the c-atoms that the format cannot say; see encode.Names.
	Encoding string
	// AppendName names an atom in the text format. The default is x(N).
	AppendName func([]byte, plcc.Lit) []byte
	// Warn hears what other tools will not see in the file.
	Warn func(message string)
}

// format is one row of the table.
type format struct {
	name      string
	objective bool                // whether it can carry one
	read      func(*reader) error // nil if it has no Kind of its own
	write     func(context.Context, io.Writer, *plcc.Theory, Options) error
}

var plccFormat = format{name: "plcc", read: readPLCC, write: writePLCC}

var formats = []format{
	plccFormat,
	{name: "text", objective: true, write: writeText},
	{name: "cnf", read: readCNF, write: writeCNF},
	{name: "wcnf", objective: true, read: readWCNF, write: writeWCNF},
	{name: "wcnf-old", objective: true, write: writeOldWCNF},
	{name: "opb", objective: true, read: readOPB, write: writeOPB},
	{name: "opb24", objective: true, write: writeOPB24},
	{name: "knf", read: readCNF, write: writeKNF},
}

// Names lists the formats that can be written. The first is the default.
func Names() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

func find(name string) (format, error) {
	if i := slices.Index(Names(), name); i >= 0 {
		return formats[i], nil
	}
	return format{}, source.Unknown("format", name, Names())
}

// Read returns the theory in a file, or nil and an error among the diagnostics.
// The file's variables are the public atoms, unless a note counts fewer. When
// ctx ends, its error is the diagnostic's message.
func Read(ctx context.Context, kind Kind, file *source.File, limits Limits) (*plcc.Theory, source.Diagnostics) {
	r := newReader(ctx, file, limits)
	theory, err := aside.Run(ctx, func() (*plcc.Theory, error) { return r.read(kind) })
	if ctx.Err() != nil {
		return nil, source.Diagnostics{{Place: source.Place{File: file.Name}, Message: ctx.Err().Error()}}
	}
	if err == nil {
		return theory, r.warnings
	}
	diagnostic, placed := errors.AsType[source.Diagnostic](err)
	if !placed {
		diagnostic = source.Diagnostic{Place: source.Place{File: file.Name}, Message: err.Error()}
	}
	return nil, append(r.warnings, diagnostic)
}

// Write writes a theory in the named format. Atoms keep their numbers, and any
// that the format needs follow. Nothing is written if the theory is refused.
func Write(ctx context.Context, out io.Writer, name string, theory *plcc.Theory, options Options) error {
	f, err := prepare(name, options)
	if err != nil {
		return err
	}
	if err := f.admit(theory); err != nil {
		return err
	}
	return f.write(ctx, out, theory, options)
}

func prepare(name string, options Options) (format, error) {
	if options.Encoding != "" && !slices.Contains(encode.Names(), options.Encoding) {
		return format{}, source.Unknown("encoding", options.Encoding, encode.Names())
	}
	return find(name)
}

// admit refuses an objective that the format would lose.
func (f format) admit(theory *plcc.Theory) error {
	if f.objective || theory.Sense() == plcc.Satisfy {
		return nil
	}
	var able []string
	for _, other := range formats {
		if other.objective {
			able = append(able, other.name)
		}
	}
	last := len(able) - 1
	message := fmt.Sprintf("the %s format cannot carry an objective, but %s and %s can", f.name, strings.Join(able[:last], ", "), able[last])
	const hint = "use Format.Name = \"wcnf\" or Format.Name = \"opb\""
	if soft := theory.Soft(); soft.Len() > 0 {
		return &plcc.RuleError{Rule: theory.Rules()[soft.Rule(0)], Message: message, Hint: hint}
	}
	return source.Diagnostic{Message: message, Hint: hint}
}
