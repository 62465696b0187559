package data

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/psc-lang/psc/internal/ir"
)

var (
	dateWord  = pattern(`\d+|\pL+`)
	clockTime = pattern(`^(?i)(\d{1,6})(?:([:.h])(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m?\.?|(h|hrs|uhr))?$`)
	// An offset needs the seconds or a zone's name before it, or 8:30-12:00 would have one.
	timeZone = pattern(`(?:\d(Z)|:\d\d:[\d.,]+ ?([-+]\d\d(?::?\d\d)?)| ((?:UTC|[A-Z]{2,3}T)(?:[-+]\d{1,2}(?::?\d\d)?)?))$`)
)

// dateFillers are the words in a date that say nothing.
var dateFillers = []string{"st", "nd", "rd", "th", "of", "年", "月", "日"}

// spelledDate is a date whose day and month may still change places.
type spelledDate struct {
	year, first, second int          // if it is ordered, the month comes first
	ordered             bool         // its spelling leaves no doubt
	weekday             time.Weekday // as written, or -1
}

// spelledTime is a time, and what was left out of it.
type spelledTime struct {
	minutes int64
	seconds bool
	zone    string
}

// spellDate reads 2027-03-01, 20270301, 1/3/2027, 01.03.27, 1-Mar-27, "Monday, March 1st, 2027" and the like.
func spellDate(text string) (d spelledDate, ok bool) {
	d.weekday = -1
	var numbers []string
	month := 0
	for _, word := range dateWord().FindAllString(strings.ToLower(text), -1) {
		switch {
		case word[0] <= '9':
			numbers = append(numbers, word)
		case month == 0 && monthNamed(word) > 0:
			month = monthNamed(word)
		case weekdayNamed(word) >= 0:
			d.weekday = weekdayNamed(word)
		case !slices.Contains(dateFillers, word):
			return d, false
		}
	}
	if month == 0 && len(numbers) == 1 && len(numbers[0]) == len("20270301") {
		numbers = []string{numbers[0][:4], numbers[0][4:6], numbers[0][6:]}
	}
	var year, first, second string
	switch {
	case month > 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		year, first, second, d.ordered = numbers[0], strconv.Itoa(month), numbers[1], true
	case month > 0 && len(numbers) == 2:
		year, first, second, d.ordered = numbers[1], strconv.Itoa(month), numbers[0], true
	case month > 0 || len(numbers) != 3:
		return d, false
	case len(numbers[0]) == 4:
		year, first, second, d.ordered = numbers[0], numbers[1], numbers[2], true
	case len(numbers[2]) == 2 && !strings.ContainsAny(text, "/."):
		// 27-03-01 may as well begin with its year.
		return d, false
	default:
		year, first, second = numbers[2], numbers[0], numbers[1]
	}
	d.year, d.first, d.second = atoi(year), atoi(first), atoi(second)
	if len(year) == 2 {
		// As in POSIX, 69 is 1969 and 68 is 2068.
		d.year = 1969 + (d.year+31)%100
	}
	return d, (len(year) == 2 || len(year) == 4) && len(first) <= 2 && len(second) <= 2
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name), word)
}

func monthNamed(word string) int {
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month)
		}
	}
	return 0
}

func weekdayNamed(word string) time.Weekday {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return day
		}
	}
	return -1
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// in returns the day that d is in a table of the given order, if there is such a day.
func (d spelledDate) in(order ir.DateOrder) (ir.Scalar, bool) {
	if !d.ordered && order == ir.DayFirst {
		d.first, d.second = d.second, d.first
	}
	date, exists := ir.Date(d.year, d.first, d.second)
	return date, exists && (d.weekday < 0 || d.weekday == date.Time().Weekday())
}

// order returns the only order in which d is a day, if there is just one.
func (d spelledDate) order() ir.DateOrder {
	_, dayFirst := d.in(ir.DayFirst)
	switch _, monthFirst := d.in(ir.MonthFirst); {
	case dayFirst == monthFirst:
		return ir.EitherOrder
	case dayFirst:
		return ir.DayFirst
	}
	return ir.MonthFirst
}

// spellTime reads 8:30, 08:30:00, 25:00, 8.30, 8h30, 0830, 1pm, "1:00 P.M." and the like.
func spellTime(text string) (t spelledTime, ok bool) {
	if len(text) == len("0830") && strings.Trim(text, "0123456789") == "" {
		text = text[:2] + ":" + text[2:]
	}
	parts := clockTime().FindStringSubmatch(text)
	if parts == nil {
		return t, false
	}
	mark, half, unit := parts[2], strings.ToLower(parts[6]), parts[7]
	hours, minutes, seconds := atoi(parts[1]), atoi(parts[3]), atoi(parts[4])
	// A bare 8 may be anything, and 7.50 h is seven and a half hours.
	if mark+half+unit == "" || mark == "." && strings.HasPrefix(unit, "h") || minutes > 59 || seconds > 59 || half != "" && hours > 12 {
		return t, false
	}
	if half != "" {
		hours %= 12
	}
	if half == "p" {
		hours += 12
	}
	return spelledTime{minutes: int64(hours*60 + minutes), seconds: seconds+atoi(parts[5]) > 0}, true
}

// spellDateTime reads a date, which a time and its zone may follow.
func spellDateTime(text string) (d spelledDate, t spelledTime, ok bool) {
	if colon := strings.IndexByte(text, ':'); colon >= 0 {
		zone := ""
		if parts := timeZone().FindStringSubmatch(text); parts != nil {
			zone = cmp.Or(parts[1:]...)
		}
		date := strings.TrimRight(text[:colon], "0123456789")
		t, ok = spellTime(strings.TrimSpace(strings.TrimSuffix(text[len(date):], zone)))
		if !ok || t.minutes > ir.MinutesPerDay {
			return d, t, false
		}
		text, t.zone = strings.TrimSuffix(strings.TrimSuffix(date, "T"), " at "), zone
	}
	d, ok = spellDate(text)
	return d, t, ok
}
