package lsp

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/psc-lang/psc/internal/flagname"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/check"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// analysis is one document checked as a program, with all that it imports.
type analysis struct {
	workspace *workspace
	document  *document
	units     []*load.Unit
	unit      *load.Unit // the document's own; nil if it is not text
	index     check.Index
	problems  source.Diagnostics
}

func analyse(w *workspace, doc *document) *analysis {
	var unsaved []load.Input
	for _, other := range w.documents {
		if other != doc {
			unsaved = append(unsaved, other.input())
		}
	}
	sources := load.Files(w.ctx, []load.Input{doc.input()}, load.Options{Unsaved: unsaved})
	a := &analysis{workspace: w, document: doc, units: sources.Units}
	_, a.problems = check.Program(w.ctx, sources, check.Options{Index: &a.index})
	a.unit = a.unitNamed(doc.name)
	return a
}

func (d *document) input() load.Input {
	return load.Input{Name: d.name, Text: append([]byte{}, d.text...)} // never nil, which means on disk
}

func (a *analysis) unitNamed(name string) *load.Unit {
	for _, unit := range a.units {
		if unit.Source.Name == name {
			return unit
		}
	}
	return nil
}

// openDocument returns nil for a file that the editor does not have open.
func (a *analysis) openDocument(name string) *document {
	for _, doc := range a.workspace.documents {
		if doc.name == name {
			return doc
		}
	}
	return nil
}

// offset returns the place in the document's decoded text.
func (a *analysis) offset(at protocol.Position) int {
	text := a.unit.Source.Text
	rest := text
	for range min(int(at.Line), len(a.document.lineStarts)) {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	decoded, _, _ := bytes.Cut(rest, []byte("\n"))
	typed := a.document.line(int(at.Line))
	wanted := bytesIn(typed, at.Character)
	_, column := align(typed, string(decoded), func(inTyped, _ int) bool { return inTyped >= wanted })
	return len(text) - len(rest) + column
}

func (a *analysis) rangeOf(place source.Place) protocol.Range {
	if place.Line == 0 {
		return protocol.Range{}
	}
	typed := place.Source
	if doc := a.openDocument(place.File); doc != nil {
		typed = doc.line(place.Line - 1)
	}
	position := func(characters int) protocol.Position {
		wanted := 0
		for range characters {
			_, size := utf8.DecodeRuneInString(place.Source[wanted:])
			wanted += size
		}
		column, _ := align(typed, place.Source, func(_, inDecoded int) bool { return inDecoded >= wanted })
		return protocol.Position{Line: uint32(place.Line - 1), Character: units(typed[:column])}
	}
	return protocol.Range{Start: position(place.Col - 1), End: position(place.Col - 1 + place.Width)}
}

// location fails only for a file of the standard library that cannot be put on disk.
func (a *analysis) location(place source.Place) (protocol.Location, error) {
	if doc := a.openDocument(place.File); doc != nil {
		return protocol.Location{URI: doc.uri, Range: a.rangeOf(place)}, nil
	}
	path := place.File
	if unit := a.unitNamed(path); unit != nil && unit.Standard {
		var err error
		if path, err = cachedCopy(unit.Source); err != nil {
			return protocol.Location{}, err
		}
	}
	return protocol.Location{URI: uri.File(path), Range: a.rangeOf(place)}, nil
}

func (a *analysis) diagnostics() []protocol.Diagnostic {
	diagnostics := []protocol.Diagnostic{}
	for _, problem := range a.problems {
		message, severity := problem.Message, protocol.DiagnosticSeverityError
		if problem.Warning {
			severity = protocol.DiagnosticSeverityWarning
		}
		if problem.Hint != "" {
			message += "\n" + flagname.Reword(problem.Hint)
		}
		place, notes := problem.Place, problem.Notes
		if place.File != a.document.name {
			message = place.Prefix() + message
			notes = slices.Concat([]source.Note{{Place: place, Message: "reported here"}}, notes)
			place = a.anchor(problem)
		}
		diagnostics = append(diagnostics, protocol.Diagnostic{
			Range: a.rangeOf(place), Severity: severity, Source: protocol.NewOptional("psc"),
			Message: protocol.String(message), RelatedInformation: a.related(notes),
		})
	}
	return diagnostics
}

func (a *analysis) related(notes []source.Note) []protocol.DiagnosticRelatedInformation {
	var related []protocol.DiagnosticRelatedInformation
	for _, note := range notes {
		if location, err := a.location(note.Place); err == nil && note.File != "" {
			related = append(related, protocol.DiagnosticRelatedInformation{Location: location, Message: note.Message})
		}
	}
	return related
}

// anchor finds where in the document to show a problem of another file: at the
// apply or the import that led to it.
func (a *analysis) anchor(problem source.Diagnostic) source.Place {
	for _, note := range slices.Backward(problem.Notes) {
		if note.File == a.document.name {
			return note.Place
		}
	}
	for unit := a.unitNamed(problem.File); unit != nil && unit.ImportedAt.File != nil; {
		importer := a.unitNamed(unit.ImportedAt.File.Name)
		if importer == a.unit {
			return unit.ImportedAt.Place()
		}
		unit = importer
	}
	return source.Place{}
}

// useAt returns the name under the cursor, which may stand just after it.
func (a *analysis) useAt(offset int) (found check.Use, ok bool) {
	for _, use := range a.index.Uses {
		if use.At.File != a.unit.Source || offset < use.At.Start || offset > use.At.End {
			continue
		}
		if offset < use.At.End {
			return use, true
		}
		found, ok = use, true
	}
	if ok {
		return found, true
	}
	return a.factAt(offset)
}

// factAt finds the name of a plain fact, of which the index has only the first in each file.
func (a *analysis) factAt(offset int) (check.Use, bool) {
	for _, facts := range a.unit.Facts {
		row, exact := slices.BinarySearch(facts.Offsets, uint32(offset))
		if !exact {
			row--
		}
		if row < 0 {
			continue
		}
		if name := facts.Row(row).Atom.Name.At; name.Start <= offset && offset <= name.End {
			if i := slices.IndexFunc(a.index.Uses, func(use check.Use) bool { return use.At == facts.Name.At }); i >= 0 {
				return check.Use{At: name, Symbol: a.index.Uses[i].Symbol}, true
			}
		}
	}
	return check.Use{}, false
}

// importAt returns the file that the import under the cursor loads, or nil.
func (a *analysis) importAt(offset int) (*syntax.Import, *load.Unit) {
	for statement, unit := range a.unit.Imports {
		if statement.At.Start <= offset && offset < statement.At.End {
			return statement, unit
		}
	}
	return nil, nil
}
