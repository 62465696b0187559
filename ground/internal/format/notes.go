package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// notes are what a format has no syntax for. They travel in the comments before
// the first clause, as "psc KEY VALUE".
type notes struct {
	sense    plcc.Sense
	hasSense bool
	offset   int64 // added to every cost

	clauses   int64 // for a file without a header
	clausesAt source.Span

	public   int64 // how many of the first atoms tell solutions apart
	publicAt source.Span
}

var senseNames = []string{plcc.Satisfy: "satisfy", plcc.Minimize: "minimize", plcc.Maximize: "maximize"}

// read takes in a comment if it is a note.
func (n *notes) read(comment []byte, at source.Span) {
	if !bytes.HasPrefix(bytes.TrimSpace(comment), []byte("psc")) {
		return
	}
	words := strings.Fields(string(comment))
	if len(words) != 3 || words[0] != "psc" {
		return
	}
	key, value := words[1], words[2]
	number, err := strconv.ParseInt(value, 10, 64)
	switch sense := slices.Index(senseNames, value); {
	case key == "sense" && sense >= 0:
		n.sense, n.hasSense = plcc.Sense(sense), true
	case key == "offset" && err == nil:
		n.offset = number
	case key == "clauses" && err == nil:
		n.clauses, n.clausesAt = number, at
	case key == "public" && err == nil:
		n.public, n.publicAt = number, at
	}
}

// apply amends an objective. It never adds one, nor drops one that has a cost.
func (n *notes) apply(b *plcc.Builder) {
	theory, err := b.Theory()
	if err != nil || theory.Sense() == plcc.Satisfy {
		return
	}
	costless := theory.Soft().Len() == 0 && theory.FixedCost() == 0 && n.offset == 0
	b.AddFixedCost(n.offset)
	if n.hasSense && (n.sense != plcc.Satisfy || costless) {
		b.SetSense(n.sense)
	}
}

// writeNotes records the sense, and a part of the cost that the file leaves
// out, and says how to get the objective from what another solver reports.
func writeNotes(p *dimacs.Printer, marker string, sense plcc.Sense, offset int64, warn func(string)) {
	if sense != plcc.Minimize {
		p.Header(marker + " psc sense " + senseNames[sense])
	}
	if offset != 0 {
		p.Header(marker+" psc offset", offset)
	}
	var relation string
	switch {
	case sense == plcc.Maximize && offset == 0:
		relation = "minus the cost"
	case sense == plcc.Maximize:
		relation = strconv.FormatInt(-offset, 10) + " minus the cost"
	case offset != 0:
		relation = strconv.FormatInt(offset, 10) + " plus the cost"
	default:
		return
	}
	message := "the objective is " + relation + " that other solvers report for this file"
	p.Header(marker + " " + message)
	if warn != nil {
		warn(message)
	}
}
