package dimacs

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/psc-lang/psc/internal/plcc"
)

// Status is a solver's verdict.
type Status uint8

// The verdicts.
const (
	Missing Status = iota // the output has none
	Unknown
	Satisfiable
	Optimal
	Unsatisfiable
)

// verdicts are the words of an s line. MiniSat prints them without the s.
var verdicts = map[string]Status{
	"SATISFIABLE": Satisfiable, "SAT": Satisfiable, "OPTIMUM FOUND": Optimal,
	"UNSATISFIABLE": Unsatisfiable, "UNSAT": Unsatisfiable,
	"UNKNOWN": Unknown, "INDETERMINATE": Unknown, "INDET": Unknown, "UNSUPPORTED": Unknown, "TIMEOUT": Unknown,
}

// Answer is what a solver's output says.
type Answer struct {
	Status Status
	// Model is the last one printed, or nil. A variable that a complete model
	// leaves out is false.
	Model   plcc.Assignment
	Cost    int64 // of the last o line
	HasCost bool
}

// AnswerError is a fault in a solver's output.
type AnswerError struct {
	Line    int
	Message string
}

func (e *AnswerError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// modelRoom is how much text a model may have, beyond what its atoms need.
const modelRoom = 256 << 20

// ReadAnswer reads the output of a SAT, MaxSAT or pseudo-Boolean solver, or
// MiniSat's result file. The model covers the variables 1 to atoms; later ones
// are ignored, and so are lines that are not part of an answer.
func ReadAnswer(output io.Reader, atoms int) (Answer, error) {
	r := answerReader{room: modelRoom + 16*atoms}
	lines := bufio.NewScanner(output)
	lines.Buffer(nil, r.room)
	for lines.Scan() {
		r.line++
		if err := r.readLine(bytes.TrimSpace(lines.Bytes())); err != nil {
			return Answer{}, &AnswerError{r.line, err.Error()}
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return Answer{}, &AnswerError{r.line + 1, "the line is longer than any model"}
	} else if err != nil {
		return Answer{}, err
	}
	if err := r.finish(atoms); err != nil {
		return Answer{}, &AnswerError{r.modelLine, err.Error()}
	}
	return r.Answer, nil
}

type answerReader struct {
	Answer
	room      int
	line      int
	model     []byte // the words of the last model
	modelLine int    // its last line; 0 without a model
	open      bool   // the next values may continue it
	hasLits   bool   // it is more than 0s and 1s
	bare      bool   // a result file: values come without a v
}

func (r *answerReader) readLine(line []byte) error {
	tag, rest := line, []byte(nil)
	if i := bytes.IndexAny(line, " \t"); i >= 0 {
		tag, rest = line[:i], bytes.TrimSpace(line[i:])
	}
	switch string(tag) {
	case "v":
		return r.readValues(rest)
	case "s":
		status, known := verdicts[string(rest)]
		if !known {
			return fmt.Errorf("%.40q is not a status", rest)
		}
		return r.setStatus(status)
	case "o":
		cost, err := strconv.ParseInt(string(rest), 10, 64)
		if err != nil {
			return fmt.Errorf("%.40q is not a cost", rest)
		}
		r.Cost, r.HasCost, r.open = cost, true, false
	case "c":
		// clasp numbers its models, which in OPB have no closing 0.
		r.open = r.open && !bytes.HasPrefix(rest, []byte("Answer"))
		// CaDiCaL has no s line for a search that it gave up.
		if string(rest) == "UNKNOWN" && r.Status == Missing {
			r.Status = Unknown
		}
	default:
		return r.readUntagged(line)
	}
	return nil
}

func (r *answerReader) readUntagged(line []byte) error {
	if status, known := verdicts[string(line)]; known {
		r.bare = string(line) == "SAT"
		return r.setStatus(status)
	}
	numbers := len(line) > 0 && len(bytes.TrimLeft(line, "0123456789- \t")) == 0
	// Glucose's result file is the model alone.
	if numbers && (r.bare || r.line == 1 && bytes.HasSuffix(line, []byte(" 0"))) {
		return r.readValues(line)
	}
	return nil
}

func (r *answerReader) setStatus(status Status) error {
	// A search for more models may well end in UNSATISFIABLE, but then neither
	// verdict can be trusted to be about the file.
	if min(r.Status, status) >= Satisfiable && (r.Status == Unsatisfiable) != (status == Unsatisfiable) {
		return errors.New("the output says both satisfiable and unsatisfiable")
	}
	r.Status, r.open = status, false
	return nil
}

func (r *answerReader) readValues(values []byte) error {
	// A 0 ends a list of literals, but not a list of bits.
	closed := string(r.model) == "0 " || bytes.HasSuffix(r.model, []byte(" 0 "))
	hasLits := len(bytes.TrimLeft(values, "01 \t")) > 0
	if !r.open || closed && (r.hasLits || hasLits) {
		r.model, r.hasLits = r.model[:0], false
	}
	r.model = append(append(r.model, values...), ' ')
	r.modelLine, r.open, r.hasLits = r.line, true, r.hasLits || hasLits
	if len(r.model) > r.room {
		return errors.New("the model does not end")
	}
	return nil
}

func (r *answerReader) finish(atoms int) (err error) {
	if r.modelLine == 0 {
		return nil
	}
	if r.Status == Unsatisfiable {
		return errors.New("the output says unsatisfiable, yet has a model")
	}
	words := bytes.TrimSpace(r.model)
	if r.hasLits {
		r.Model, err = parseLits(words, atoms)
		return err
	}
	// Outside MaxSAT, 0s and 1s such as "1 10 0" are literals if they can be.
	bits := bytes.Join(bytes.Fields(words), nil)
	if maxSAT := r.HasCost || r.Status == Optimal; !maxSAT && (len(bits) < len(words) || len(bits) < atoms) {
		r.Model, err = parseLits(words, atoms)
		if err == nil || len(bits) < atoms {
			return err
		}
	}
	r.Model, err = parseBits(bits, atoms)
	return err
}

// parseBits reads the MaxSAT Evaluation's 0 or 1 for each variable, which white space and further v lines may divide.
func parseBits(bits []byte, atoms int) (plcc.Assignment, error) {
	if len(bits) < atoms {
		return nil, cutOff(len(bits), atoms)
	}
	model := make(plcc.Assignment, atoms+1)
	for i, bit := range bits[:atoms] {
		model[i+1] = bit == '1'
	}
	return model, nil
}

// parseLits reads literals such as -2 or -x2. They are complete if they end in
// 0 or name every atom.
func parseLits(words []byte, atoms int) (plcc.Assignment, error) {
	model, named := make(plcc.Assignment, atoms+1), make([]bool, atoms+1)
	count, closed := 0, false
	for word := range bytes.FieldsSeq(words) {
		name, negative := bytes.CutPrefix(word, []byte("-"))
		variable, err := strconv.ParseUint(string(bytes.TrimPrefix(name, []byte("x"))), 10, 31)
		switch {
		case err != nil || closed || variable == 0 && string(word) != "0":
			return nil, fmt.Errorf("%.40q is not a literal of the model", word)
		case variable == 0:
			closed = true
		case variable > uint64(atoms):
		case !named[variable]:
			model[variable], named[variable] = !negative, true
			count++
		case model[variable] == negative:
			return nil, fmt.Errorf("the model makes variable %d both true and false", variable)
		}
	}
	if !closed && count < atoms {
		return nil, cutOff(count, atoms)
	}
	return model, nil
}

func cutOff(values, atoms int) error {
	return fmt.Errorf("the model is cut off after %d of %d variables", values, atoms)
}
