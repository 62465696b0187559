package data

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// findPred looks a predicate up by its exact name, or else as fold sees it.
func (r *reader) findPred(name string) ir.PredID {
	return ir.PredID(findName(r.predNames(), name))
}

// predNames is indexed by PredID; what a file cannot supply has no name.
func (r *reader) predNames() []string {
	names := make([]string, len(r.Program.Preds))
	for i, pred := range r.Program.Preds {
		if !pred.Private {
			names[i] = pred.Name
		}
	}
	return names
}

// tableNames is predNames with the table after 'from' in place of a predicate's own name.
func (r *reader) tableNames() []string {
	names := r.predNames()
	for i, pred := range r.Program.Preds {
		if !pred.Private && pred.From != "" {
			names[i] = pred.From
		}
	}
	return names
}

// predsOf returns the predicates that a table feeds: the one that has its name,
// and those that are declared to come from it.
func (r *reader) predsOf(table string) []ir.PredID {
	var preds, declared []ir.PredID
	for id, pred := range r.Program.Preds {
		if !pred.Private && pred.From != "" && findTitle([]string{pred.From}, table) == 0 {
			declared = append(declared, ir.PredID(id))
		}
	}
	own := r.findPred(table)
	if own != ir.None && !slices.Contains(declared, own) && (len(declared) == 0 || r.Program.Preds[own].Input && r.Program.Preds[own].From == "") {
		preds = append(preds, own)
	}
	return append(preds, declared...)
}

// filePreds returns the predicates that the file as a whole is for, or none after saying why.
func (r *reader) filePreds() []ir.PredID { return r.predsOr(source.Stem(r.file.Name)) }

// predsOr is filePreds with another name for a file that the user gave none.
func (r *reader) predsOr(fallback string) []ir.PredID {
	name := cmp.Or(r.Pred, fallback)
	if preds := r.predsOf(name); len(preds) > 0 {
		return preds
	}
	d := r.aboutFile("the model has no predicate " + quote(name))
	d.Hint = source.DidYouMean(name, slices.Concat(r.predNames(), r.tableNames()))
	if r.Pred == "" {
		d.Warning = true
		d.Message += ", so its rows in this file are not used"
		d.Hint = strings.TrimSpace(d.Hint + " Input.Pred names the predicate")
	}
	r.report(d)
	return nil
}

// findName returns the index of name, or else of the only entry that folds like it, or else -1.
func findName(names []string, name string) int {
	if exact := slices.Index(names, name); exact >= 0 && name != "" {
		return exact
	}
	return findAlike(names, name, fold)
}

// findTitle is findName for what people write as a heading, with punctuation.
func findTitle(names []string, title string) int {
	if at := findName(names, title); at >= 0 {
		return at
	}
	return findAlike(names, title, foldPunctuation)
}

func findAlike(names []string, name string, fold func(string) string) int {
	folded := fold(name)
	alike := func(candidate string) bool { return folded != "" && fold(candidate) == folded }
	first := slices.IndexFunc(names, alike)
	if slices.ContainsFunc(names[first+1:], alike) {
		return -1
	}
	return first
}

// fold makes "Start Time", "start-time" and "start_time" equal.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, name)
}

// foldPunctuation also makes "Nights?" and "Price (€)" equal to nights and price.
func foldPunctuation(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPunct(r) || unicode.IsSymbol(r) {
			return -1
		}
		return r
	}, fold(name))
}
