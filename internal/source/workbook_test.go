package source

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"
)

// archiveOf declares parts of a size each, without their content.
func archiveOf(t *testing.T, size uint64, names ...string) string {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range names {
		if _, err := archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size}); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestOfficeFiles(t *testing.T) {
	workbook := archiveOf(t, 1000, "xl/workbook.xml", "xl/worksheets/sheet1.xml")
	if file, said := ReadData(t.Context(), "any", []byte(workbook), 2000); said != nil || file.Workbook == nil {
		t.Errorf("a workbook within the limit: %v", said)
	}
	if _, said := ReadInput(t.Context(), "m.xlsx", []byte(workbook), 0); !strings.Contains(said.Error(), "not text") {
		t.Errorf("a workbook in place of text: %v", said)
	}
	for _, c := range []struct {
		raw      string
		maxBytes int64
		want     string
	}{
		{workbook, 1999, "once unpacked"},
		{archiveOf(t, 1<<63, "xl/workbook.xml", "a"), 0, "once unpacked"},
		{archiveOf(t, 1<<30, "xl/workbook.xml"), 0, "expands more than"},
		{workbook[:100], 0, "cut short"},
		{archiveOf(t, 0, "mimetype", "content.xml"), 0, "(.ods) (open it in Excel or LibreOffice, and use Save As"},
		{archiveOf(t, 0, "xl/workbook.bin"), 0, ".xlsb"},
		{archiveOf(t, 0, "a.csv"), 0, "unpack it"},
		{oleMagic, 0, "(.xls)"},
		{oleMagic + encryptedStream, 0, "password"},
		{"<html>", 0, "Save As"},
	} {
		if file, said := ReadData(t.Context(), "f.xls", []byte(c.raw), c.maxBytes); file != nil || !strings.Contains(said.Error(), c.want) {
			t.Errorf("got %v, want %q", said, c.want)
		}
	}
}
