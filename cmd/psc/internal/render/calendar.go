package render

import (
	"time"

	"github.com/psc-lang/psc/ground"
)

// Dated reports whether a table's columns are days.
func (t *Table) Dated() bool {
	return len(t.Columns) > 0 && t.Columns[0].Kind() == ground.KindDate && t.Columns[len(t.Columns)-1].Kind() == ground.KindDate
}

// Weekday returns "Mon" and so on for a date, and "" for any other value.
func Weekday(v ground.Value) string {
	if day, _ := v.Date(); v.Kind() == ground.KindDate {
		return day.Format("Mon")
	}
	return ""
}

// IsWeekend reports whether a value is a Saturday's or a Sunday's date.
func IsWeekend(v ground.Value) bool {
	day, dated := v.Date()
	return dated && (day.Weekday() == time.Saturday || day.Weekday() == time.Sunday)
}

// Fold cuts columns of the given widths into runs that fit the room, and returns
// where each ends. Days are cut at whole weeks.
func (t *Table) Fold(widths []int, room int) (ends []int) {
	const week = 7
	for start := 0; start < len(widths); {
		end, used := start+1, widths[start]
		for ; end < len(widths) && used+widths[end] <= room; end++ {
			used += widths[end]
		}
		if t.Dated() && end < len(widths) && end-start > week {
			end -= (end - start) % week
		}
		ends, start = append(ends, end), end
	}
	return ends
}
