package handout

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// event is an atom that has a place in time.
type event struct {
	pred, summary string
	start, end    time.Time // end is zero if there is none
	timed         bool      // else it takes whole days, up to just before end
	id            string
}

// HasEvents reports whether Calendar would find any.
func HasEvents(relations []ground.Relation) bool {
	return slices.ContainsFunc(relations, func(relation ground.Relation) bool {
		return slices.ContainsFunc(relation.Rows, func(row []ground.Value) bool {
			_, dated := eventOf(relation, row)
			return dated
		})
	})
}

func eventOf(relation ground.Relation, row []ground.Value) (e event, dated bool) {
	if relation.Quantity && !row[len(row)-1].Kind().IsTemporal() {
		return e, false // a figure for a day is no appointment
	}
	var moments []time.Time
	var clocks []time.Duration
	var words []string
	for _, v := range row {
		moment, isMoment := v.Date()
		clock, isClock := v.Time()
		switch {
		case isMoment && len(moments) < 2:
			moments, e.timed = append(moments, moment), e.timed || v.Kind() == ground.KindDateTime
		case isClock && len(clocks) < 2:
			clocks = append(clocks, clock)
		default:
			words = append(words, render.Label(v))
		}
	}
	if len(moments) == 0 {
		return e, false
	}
	if words == nil {
		words = []string{relation.Name}
	}
	e.pred, e.summary = relation.Name, strings.Join(words, ", ")
	e.id = fmt.Sprintf("%.16x@psc", sha256.Sum256(fmt.Append(nil, relation.Name, row)))
	slices.SortFunc(moments, time.Time.Compare)
	e.place(moments[0], moments[len(moments)-1], clocks)
	return e, true
}

func (e *event) place(first, last time.Time, clocks []time.Duration) {
	const day = 24 * time.Hour
	e.start, e.end = first, last
	if len(clocks) > 0 && !e.timed {
		e.start, e.timed, clocks = first.Add(clocks[0]), true, clocks[1:]
	}
	if len(clocks) > 0 {
		if e.end = last.Truncate(day).Add(clocks[0]); e.end.Before(e.start) {
			e.end = e.end.Add(day) // a night shift
		}
	}
	switch {
	case !e.timed:
		e.end = last.Add(day)
	case !e.end.After(e.start):
		e.end = time.Time{}
	}
}

func eventsOf(relations []ground.Relation) (events []event) {
	type occasion struct{ summary, day string }
	occasionOf := func(e event) occasion { return occasion{e.summary, e.start.Format(time.DateOnly)} }
	timed := map[occasion]bool{}
	for _, relation := range relations {
		for _, row := range render.InDataOrder(relation) {
			if e, dated := eventOf(relation, row); dated {
				events, timed[occasionOf(e)] = append(events, e), timed[occasionOf(e)] || e.timed
			}
		}
	}
	// A model may show a duty both by its day and by its hours.
	return slices.DeleteFunc(events, func(e event) bool {
		return !e.timed && e.end.Equal(e.start.AddDate(0, 0, 1)) && timed[occasionOf(e)]
	})
}

// Calendar writes a solution's events as iCalendar (RFC 5545). Times are
// floating: they are the same on the clock in any zone.
func Calendar(w io.Writer, relations []ground.Relation, now time.Time) error {
	const clockLayout = "20060102T150405"
	out := bufio.NewWriter(w)
	escape := strings.NewReplacer(`\`, `\\`, ";", `\;`, ",", `\,`).Replace // labels have no line breaks
	writeFolded(out, "BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//psc//psc//EN")
	for _, e := range eventsOf(relations) {
		layout, kind := clockLayout, ":"
		if !e.timed {
			layout, kind = "20060102", ";VALUE=DATE:"
		}
		writeFolded(out, "BEGIN:VEVENT", "UID:"+e.id, "DTSTAMP:"+now.UTC().Format(clockLayout)+"Z", "DTSTART"+kind+e.start.Format(layout))
		if !e.end.IsZero() {
			writeFolded(out, "DTEND"+kind+e.end.Format(layout))
		}
		writeFolded(out, "SUMMARY:"+escape(e.summary), "CATEGORIES:"+escape(e.pred), "END:VEVENT")
	}
	writeFolded(out, "END:VCALENDAR")
	return out.Flush()
}

// writeFolded breaks lines at 75 bytes, but not within a character.
func writeFolded(out *bufio.Writer, lines ...string) {
	const longest = 75
	for _, line := range lines {
		for len(line) > longest {
			cut := longest
			for cut > longest-utf8.UTFMax && !utf8.RuneStart(line[cut]) {
				cut--
			}
			out.WriteString(line[:cut] + "\r\n")
			line = " " + line[cut:]
		}
		out.WriteString(line + "\r\n")
	}
}
