package data

import (
	"math/big"
	"strings"
	"testing"

	"github.com/psc-lang/psc/internal/ir"
)

var spelledValues = map[string]string{
	"7": "7", " -7 ": "-7", "+7": "7", "0": "0", "-0": "0", "8.0": "8", "8,00": "8", "8.": "8", "0.000": "0", "1200.000": "1200",
	"1e6": "1000000", "1.2E+03": "1200", "8.000000e+00": "8", "−5": "-5", "１２": "12",
	"-9223372036854775808": "-9223372036854775808", "4294967303": "4294967303",
	"7.5": "7.5", "7,50": "7.5", ".5": "0.5", "-1e-1": "-0.1", "0.125": "0.125", "1.234,5": "1234.5", "1,234,567.0": "1234567", "1 200,5": "1200.5",
	"0.30000000000000004": "0.3", "#2027-03-01": "#2027-03-01", "#7:30": "#07:30", "#1": `"#1"`, "80%": `"80%"`,
	"007": `"007"`, "red": "red", `"12"`: `"12"`, "'7.5": `"7.5"`, "'=a": `"=a"`, "''=a": `"'=a"`, "'t Hooft": `"'t Hooft"`,
	"2024-01-02": `"2024-01-02"`, "1.2.2024": `"1.2.2024"`, "08:00": `"08:00"`, "-": `"-"`, ".": `"."`, "1e": `"1e"`, "e\u0301": "é",
}

func TestParseValue(t *testing.T) {
	values := &ir.Values{}
	for text, want := range spelledValues {
		if v, err := ParseValue(values, text); err != nil || values.Format(v) != want {
			t.Errorf("%q: got %s, %v; want %s", text, values.Format(v), err, want)
		}
	}
	for want, texts := range map[string][]string{
		"decimal places": {"0.1234567891", "1e-99999999999", "0.33333333333333331"},
		"calendar":       {"#2027-02-29"},
		"ambiguous":      {"1,200", "1.000", "1\u00a0200", "1'200", "1.234.5", "10.100.200.255", "1,234.567.8", "1,00,000"},
		"64 bits":        {"9223372036854775808", "1e99999999999"},
		"lost digits":    {"1.23457E+11"},
		"spreadsheet":    {"#N/A", "#DIV/0!"},
		"empty":          {"", " "},
		"not UTF-8":      {"\xe9"},
	} {
		for _, text := range texts {
			if _, err := ParseValue(values, text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", text, err, want)
			}
		}
	}
}

// A number that comes out is the number that math/big reads in the text.
func FuzzParseValue(f *testing.F) {
	for text := range spelledValues {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values := &ir.Values{}
		v, err := ParseValue(values, text)
		n := values.Scalar(v)
		// Longer numbers may lose the noise of floating point.
		if err != nil || !n.Kind.IsNumber() || len(text) > 15 {
			return
		}
		if exact, ok := new(big.Rat).SetString(text); ok && exact.Cmp(big.NewRat(n.N, ir.Pow10(int(n.Places)))) != 0 {
			t.Fatalf("%q gave %v", text, n)
		}
	})
}
