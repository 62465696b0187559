package output

import (
	"fmt"
	"strconv"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/internal/plcc"
)

// dimacsPrinter speaks the protocol of the SAT competition or, with an
// objective, of the MaxSAT Evaluation.
type dimacsPrinter struct {
	page
	optimising bool
	last       int64           // objective
	held       plcc.Assignment // a lone solution waits for its s line
}

var competition = map[backends.Status]struct {
	line string
	exit int
}{
	backends.Unknown:       {"UNKNOWN", 0},
	backends.Satisfiable:   {"SATISFIABLE", 10},
	backends.Unsatisfiable: {"UNSATISFIABLE", 20},
	backends.Optimal:       {"OPTIMUM FOUND", 30},
}

// CompetitionExit returns the exit status that the competitions give a status.
func CompetitionExit(status backends.Status) int { return competition[status].exit }

func (p *dimacsPrinter) Improvement(objective int64) error {
	if p.optimising && objective == p.last { // a gain at a lower rank
		return nil
	}
	p.optimising, p.last = true, objective
	fmt.Fprintf(p.out, "o %d\n", p.Sense.Objective(objective)) // the protocol knows only costs
	return p.out.Flush()
}

func (p *dimacsPrinter) Solution(model Model) error {
	if !p.Several {
		p.held = model.Assignment
		return nil
	}
	p.values(model.Assignment)
	return p.out.Flush()
}

func (p *dimacsPrinter) Finish(s *Summary) error {
	p.comments("c", p.closing(s)...)
	fmt.Fprintf(p.out, "s %s\n", competition[s.Status].line)
	if p.held != nil {
		p.values(p.held)
	}
	return p.out.Flush()
}

func (p *dimacsPrinter) values(a plcc.Assignment) {
	if p.optimising {
		fmt.Fprintln(p.out, "v", Bits(a))
		return
	}
	const perLine = 10
	p.out.WriteByte('v')
	for atom := 1; atom < len(a); atom++ {
		lit := int64(atom)
		if !a[atom] {
			lit = -lit
		}
		p.out.Write(strconv.AppendInt(append(p.out.AvailableBuffer(), ' '), lit, 10))
		if atom%perLine == 0 {
			p.out.WriteString("\nv")
		}
	}
	p.out.WriteString(" 0\n")
}
