package workbook

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// A date is stored as the days since its workbook's epoch. The first epoch
// holds from 1900-03-01, because Excel counts a 29 February 1900.
const (
	epoch1900     = -25569
	epoch1904     = -24107
	falseLeapDay  = 60
	secondsPerDay = 60 * ir.MinutesPerDay
)

// format is what a number format says about the numbers that have it.
type format struct{ date, clock, elapsed bool }

// formatsOf returns the format of each style.
func formatsOf(file *excelize.File) (formats []format) {
	styles, custom := file.Styles, map[int]format{}
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	if styles.NumFmts != nil {
		for _, declared := range styles.NumFmts.NumFmt {
			custom[declared.NumFmtID] = parseFormat(declared.FormatCode)
		}
	}
	for _, style := range styles.CellXfs.Xf {
		id := *cmp.Or(style.NumFmtID, new(int))
		f, declared := custom[id]
		if !declared {
			f = builtInFormat(id)
		}
		formats = append(formats, f)
	}
	return formats
}

// builtInFormat goes by ECMA-376, part 1, 18.8.30, with the formats for East Asia and Thailand.
func builtInFormat(id int) format {
	switch {
	case id == 22 || id == 77:
		return format{date: true, clock: true}
	case id == 46 || id == 79:
		return format{clock: true, elapsed: true}
	case 18 <= id && id <= 21, 32 <= id && id <= 35, id == 45, id == 47, id == 55, id == 56, 75 <= id && id <= 80:
		return format{clock: true}
	}
	return format{date: 14 <= id && id <= 17 || 27 <= id && id <= 36 || 50 <= id && id <= 58 || 71 <= id && id <= 81}
}

func parseFormat(code string) (f format) {
	parser, months := nfp.NumberFormatParser(), false
	sections := parser.Parse(code)
	if len(sections) == 0 {
		return f
	}
	for _, token := range sections[0].Items {
		letters := strings.ToLower(token.TValue)
		switch {
		case token.TType == nfp.TokenTypeElapsedDateTimes:
			f.clock, f.elapsed = true, true
		case token.TType != nfp.TokenTypeDateTimes:
		case strings.ContainsAny(letters, "hs/"):
			f.clock = true
		case strings.Contains(letters, "m"):
			months = true
		default:
			f.date = true
		}
	}
	// Beside hours or seconds, m stands for minutes.
	f.date = f.date || months && !f.clock
	return f
}

// storedValue reads a number cell, or a date cell in ISO 8601. The form is Typed if it is neither.
func (b *Book) storedValue(text string, iso bool, style int) (ir.Scalar, Form) {
	var f format
	if 0 <= style && style < len(b.formats) {
		f = b.formats[style]
	}
	if iso {
		return isoMoment(text, f)
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && f == (format{}) {
		return ir.Scalar{N: n}, Exact
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return ir.Scalar{}, Typed
	}
	const lastSerial = 2958465 - 1462 // in the year 9995 or 9999, by the epoch
	switch seconds := int64(math.Round(number * secondsPerDay)); {
	case f == format{} || !(math.Abs(number) < lastSerial):
		return Number(number)
	case f.elapsed || f.clock && number < 1 || !f.date && number < 2:
		return moment(seconds, ir.TimeValue)
	case !f.date:
		return moment(seconds%secondsPerDay, ir.TimeValue)
	case number < 0:
		return Number(number)
	case b.epoch == epoch1900 && number < falseLeapDay:
		return dated(seconds+(epoch1900+1)*secondsPerDay, f)
	default:
		return dated(seconds+b.epoch*secondsPerDay, f)
	}
}

// Number reads a floating-point number to the 15 digits that a spreadsheet
// shows, so that 0.1 + 0.2 is 0.3. The form is Typed if it is too large for a value.
func Number(number float64) (ir.Scalar, Form) {
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'e', 14, 64), 64)
	if value, err := ir.ParseLiteral(strconv.FormatFloat(shown, 'f', -1, 64)); err == nil {
		return value, Exact
	}
	if value, err := ir.ParseLiteral(strconv.FormatFloat(shown, 'f', ir.MaxPlaces, 64)); err == nil {
		return value, Rounded
	}
	return ir.Scalar{}, Typed
}

func isoMoment(text string, f format) (ir.Scalar, Form) {
	text = strings.Replace(strings.TrimSuffix(text, "Z"), " ", "T", 1)
	if t, err := time.Parse(time.TimeOnly, strings.TrimPrefix(text, "T")); err == nil {
		return moment(int64(t.Hour()*3600+t.Minute()*60+t.Second()), ir.TimeValue)
	}
	if !strings.Contains(text, "T") {
		text, f = text+"T00:00:00", format{date: true}
	}
	t, err := time.Parse("2006-01-02T15:04:05", text)
	if err != nil || t.Year() < 1 {
		return ir.Scalar{}, Typed
	}
	seconds := t.Round(time.Second).Unix()
	if f.clock && !f.date {
		return moment((seconds%secondsPerDay+secondsPerDay)%secondsPerDay, ir.TimeValue)
	}
	return dated(seconds, format{clock: f.clock || !f.date})
}

// dated takes the seconds since 1970.
func dated(seconds int64, f format) (ir.Scalar, Form) {
	value, form := moment(seconds, ir.DateTimeValue)
	switch {
	case f.clock:
		return value, form
	case seconds%secondsPerDay == 0:
		return ir.Scalar{N: value.Day(), Kind: ir.DateValue}, Exact
	}
	return value, ShownAsDate
}

func moment(seconds int64, kind ir.ValueKind) (ir.Scalar, Form) {
	extra := (seconds%60 + 60) % 60
	value := ir.Scalar{N: (seconds - extra) / 60, Kind: kind}
	if extra != 0 {
		return value, HadSeconds
	}
	return value, Exact
}

// clean gives a cell's text the form that the text of a file has.
func clean(text []byte) []byte {
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return bytes.TrimSpace(source.Normalise(text))
}

// unescape turns _x000D_ into the character that it stands for.
func unescape(text []byte) []byte {
	const escape = len("_x000D_")
	var plain []byte
	for {
		at := bytes.Index(text, []byte("_x"))
		if at < 0 || len(text) < at+escape {
			break
		}
		code, err := strconv.ParseUint(string(text[at+2:at+escape-1]), 16, 16)
		if err != nil || text[at+escape-1] != '_' {
			plain, text = append(plain, text[:at+2]...), text[at+2:]
			continue
		}
		plain, text = append(append(plain, text[:at]...), string(rune(code))...), text[at+escape:]
	}
	if plain == nil {
		return text
	}
	return append(plain, text...)
}
