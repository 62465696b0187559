// Package workbook reads the cells of .xlsx files as values.
//
// Excelize opens the package and reads its sheet list, styles and shared
// strings. The cells are taken from the sheet's XML as it stands there, because
// excelize's row iterator yields only text: it cannot tell a date from a number
// or a formula without a value from a blank, and it ends silently at damage.
package workbook

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/internal/lateinit"
)

// Book is an open workbook.
type Book struct {
	Sheets []Tab // in the order of their tabs

	parts   map[string][]byte // by their paths, in lower case
	charset func(label string, input io.Reader) (io.Reader, error)
	texts   [][]byte // the shared strings
	formats []format // by style
	epoch   int64    // the day that serial number 0 stands for, since 1970-01-01
}

// Tab is a sheet that has not been read yet.
type Tab struct {
	Name   string
	Hidden bool
	part   string
}

// Open takes a file whose unpacked size has been admitted. It returns when ctx
// ends, though excelize cannot be interrupted.
func Open(ctx context.Context, raw []byte) (*Book, error) {
	book, done := &Book{parts: map[string][]byte{}, epoch: epoch1900}, make(chan error, 1)
	go func() {
		// Excelize trusts the structure of a file, so a damaged one can make it panic.
		defer func() {
			if fault := recover(); fault != nil {
				done <- fmt.Errorf("%v", fault)
			}
		}()
		done <- book.open(raw)
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return book, err
	}
}

// open copies what it needs, so that excelize's own, larger structures can be freed.
func (b *Book) open(raw []byte) error {
	lateinit.Excelize()
	// With these limits excelize writes no temporary files, so there is nothing to close.
	file, err := excelize.OpenReader(bytes.NewReader(raw), excelize.Options{UnzipSizeLimit: math.MaxInt64, UnzipXMLSizeLimit: math.MaxInt64})
	if err != nil {
		return err
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return err
	}
	if properties.Date1904 != nil && *properties.Date1904 {
		b.epoch = epoch1904
	}
	for key, value := range file.Pkg.Range {
		name, _ := key.(string)
		b.parts[strings.ToLower(name)], _ = value.([]byte)
	}
	b.charset, b.formats = file.CharsetReader, formatsOf(file)
	parts := b.sheetParts()
	for _, sheet := range file.WorkBook.Sheets.Sheet {
		b.Sheets = append(b.Sheets, Tab{Name: sheet.Name, Hidden: sheet.State != "" && sheet.State != "visible", part: parts[sheet.ID]})
	}
	if len(b.Sheets) == 0 {
		return errors.New("it has no sheets")
	}
	return b.readSharedStrings(file)
}

// sheetParts gives the path in the package of each of the workbook's relationships.
func (b *Book) sheetParts() map[string]string {
	parts := map[string]string{}
	for _, link := range b.relationships("") {
		if strings.HasSuffix(link.Type, "/officeDocument") {
			for _, sheet := range b.relationships(link.Target) {
				parts[sheet.ID] = sheet.Target
			}
		}
	}
	return parts
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

// relationships lists what a part refers to, with targets from the package's root.
func (b *Book) relationships(owner string) []relationship {
	folder, name := path.Split(owner)
	var list struct{ Relationship []relationship }
	if b.decoder(b.part(folder+"_rels/"+name+".rels")).Decode(&list) != nil {
		return nil
	}
	for i, link := range list.Relationship {
		target, absolute := strings.CutPrefix(strings.ReplaceAll(link.Target, `\`, "/"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		list.Relationship[i].Target = target
	}
	return list.Relationship
}

// part returns the bytes of a part, or nil.
func (b *Book) part(name string) []byte { return b.parts[strings.ToLower(name)] }

func (b *Book) decoder(content []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = b.charset
	return decoder
}

// readSharedStrings asks excelize for a row, which is what makes it load them.
func (b *Book) readSharedStrings(file *excelize.File) error {
	var err error
	for i := 0; i < len(b.Sheets) && file.SharedStrings == nil; i++ {
		var rows *excelize.Rows
		rows, err = file.Rows(b.Sheets[i].Name)
		if err == nil {
			_, err = rows.Columns(excelize.Options{RawCellValue: true})
		}
	}
	if file.SharedStrings == nil {
		return err
	}
	delete(b.parts, "xl/sharedstrings.xml")
	b.texts = make([][]byte, len(file.SharedStrings.SI))
	for i := range b.texts {
		b.texts[i] = clean([]byte(file.SharedStrings.SI[i].String()))
	}
	return nil
}
