package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
)

// pack writes a workbook by hand, as programs other than Excel do. Styles 1 to 6
// are a date, a time, both, elapsed time, a month, and a number with a unit.
func pack(t testing.TB, properties, sheet string) []byte {
	t.Helper()
	const (
		main  = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		links = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="` + kinds + `/%s" Target="%s"/></Relationships>`
	)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range map[string]string{
		"[Content_Types].xml":        `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels":                fmt.Sprintf(links, "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": fmt.Sprintf(links, "worksheet", "/xl/worksheets/s.xml"),
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + kinds + `">` + properties + `<sheets><sheet name="S" sheetId="1" r:id="a"/></sheets></workbook>`,
		"xl/sharedStrings.xml":       `<sst ` + main + `><si><r><t>a</t></r><r><t>b_x000D_&#10;c </t></r></si></sst>`,
		"xl/worksheets/s.xml":        sheet,
		"xl/styles.xml": `<styleSheet ` + main + `><numFmts><numFmt numFmtId="164" formatCode="d\.m\.yy h:mm"/><numFmt numFmtId="165" formatCode="[h]:mm"/>` +
			`<numFmt numFmtId="166" formatCode="[$-409]mmmm"/><numFmt numFmtId="167" formatCode="[Red]0.0&quot; days&quot;"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="20"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>`,
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = part.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

func inRow(cells string) string {
	return "<worksheet><sheetData><row>" + cells + "</row></sheetData></worksheet>"
}

func read(ctx context.Context, raw []byte) (string, error) {
	book, err := Open(ctx, raw)
	if err != nil {
		return "", err
	}
	sheet, err := book.Read(ctx, book.Sheets[0])
	if err != nil {
		return "", err
	}
	var cells []string
	for _, c := range sheet.Cells {
		form := [...]string{"text", "formula", "value", "rounded", "seconds", "date of"}[c.Form]
		cells = append(cells, CellName(int(c.Row), int(c.Column))+" "+form+" "+string(c.Text))
	}
	return strings.Join(cells, ", "), nil
}

var cellExamples = map[string]string{
	`<x><v>0</v></c><c><row r="0"/><v>1</v></c>`:                               "A1 value 1",
	`<c><v>78.459999999999994</v></c><c><v>1E+3</v></c><c><v>1E+30</v></c>`:    "A1 value 78.46, B1 value 1000, C1 text 1E+30",
	`<c><v>0.66666666666666663</v></c>`:                                        "A1 rounded 0.666666667",
	`<c s="1"><v>46447</v></c><c s="1"><v>59</v></c><c s="5"><v>61</v></c>`:    "A1 value 2027-03-01, B1 value 1900-02-28, C1 value 1900-03-01",
	`<c s="1"><v>46447.5</v></c><c s="3"><v>46447.99999999</v></c>`:            "A1 date of 2027-03-01T12:00, B1 date of 2027-03-02T00:00",
	`<c s="3"><v>46447</v></c><c s="3"><v>46447.3125</v></c>`:                  "A1 value 2027-03-01T00:00, B1 value 2027-03-01T07:30",
	`<c s="2"><v>0.5208333333333333</v></c><c s="2"><v>46447.25</v></c>`:       "A1 value 12:30, B1 value 06:00",
	`<c s="4"><v>10.6320601851852</v></c><c s="6"><v>2.5</v></c>`:              "A1 seconds 255:10, B1 value 2.5",
	`<c t="d"><v>2027-03-01</v></c><c t="d"><v>07:30:00</v></c>`:               "A1 value 2027-03-01, B1 value 07:30",
	`<c r="C7" t="s"><v>0</v></c><c r="A7" t="b"><v>0</v></c><c s="1"/>`:       "A7 text false, C7 text ab\nc",
	`<c><f>1+1</f><v/></c><c t="str"><f>""</f><v/></c><c><f>2</f><v>2</v></c>`: "A1 formula =, C1 value 2",
	`<c t="inlineStr"><v>x</v><is><t>_x0041_b</t><rPh><t>y</t></rPh></is></c>`: "A1 text Ab",
}

func TestCells(t *testing.T) {
	for cells, want := range cellExamples {
		if got, err := read(t.Context(), pack(t, "", inRow(cells))); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", cells, got, err, want)
		}
	}
}

func TestEpochOf1904(t *testing.T) {
	got, err := read(t.Context(), pack(t, `<workbookPr date1904="1"/>`, inRow(`<c s="1"><v>42735</v></c><c s="4"><v>1.5</v></c>`)))
	if want := "A1 value 2021-01-01, B1 value 36:00"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestDamageIsAnError(t *testing.T) {
	for _, sheet := range []string{
		"<worksheet><sheetData><row><c><v>1</v></c></row>", inRow(`<c t="s"><v>1</v></c>`), inRow(`<c r="A0"/>`), inRow(`<c r="A9999999"/>`), inRow("<"),
	} {
		if got, err := read(t.Context(), pack(t, "", sheet)); err == nil {
			t.Errorf("%s gave %q", sheet, got)
		}
	}
}

func TestReadEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, pack(t, "", inRow(""))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzSheet(f *testing.F) {
	book, err := Open(f.Context(), pack(f, "", inRow("")))
	if err != nil {
		f.Fatal(err)
	}
	for cells := range cellExamples {
		f.Add(inRow(cells))
	}
	f.Fuzz(func(t *testing.T, content string) {
		book.parts[book.Sheets[0].part] = []byte(content)
		sheet, err := book.Read(t.Context(), book.Sheets[0])
		for i := 0; err == nil && i < len(sheet.Cells); i++ {
			if c := sheet.Cells[i]; len(c.Text) == 0 || CellName(int(c.Row), int(c.Column)) == "" || i > 0 && c.Row < sheet.Cells[i-1].Row {
				t.Fatalf("cell %d is %+v", i, c)
			}
		}
	})
}
