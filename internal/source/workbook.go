package source

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
)

const (
	zipMagic = "PK\x03\x04"
	oleMagic = "\xd0\xcf\x11\xe0"
	// encryptedStream is the name, in UTF-16, under which an OLE file holds a workbook with a password.
	encryptedStream = "E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00a\x00c\x00k\x00a\x00g\x00e\x00"
	saveAsWorkbook  = "open it in Excel or LibreOffice, and use Save As to save it as an Excel workbook (.xlsx) or as CSV"
)

// isOffice reports whether the bytes are an archive, or what a spreadsheet program saves.
// Some programs give the name .xls to a table in plain text, which is read as such.
func isOffice(name string, raw []byte) bool {
	markup := bytes.HasPrefix(bytes.TrimLeft(raw, "\ufeff \r\n"), []byte("<"))
	return bytes.HasPrefix(raw, []byte(zipMagic)) || bytes.HasPrefix(raw, []byte(oleMagic)) ||
		markup && slices.Contains([]string{".xls", ".xlsx", ".fods"}, Ext(name))
}

// admitWorkbook accepts an .xlsx workbook that stays within the limit once
// unpacked, and says of any other office file how to save it.
func admitWorkbook(name string, raw []byte, maxBytes int64) error {
	switch {
	case bytes.HasPrefix(raw, []byte(oleMagic)) && bytes.Contains(raw, []byte(encryptedStream)):
		return Diagnostic{Message: "this workbook is protected by a password", Hint: "save a copy without the password"}
	case bytes.HasPrefix(raw, []byte(oleMagic)):
		return Diagnostic{Message: "this is an old Excel workbook (.xls), or another office document", Hint: saveAsWorkbook}
	case !bytes.HasPrefix(raw, []byte(zipMagic)):
		return Diagnostic{Message: "this is HTML or XML under the name of a workbook", Hint: saveAsWorkbook}
	}
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return Diagnostic{Message: "this workbook or ZIP archive is damaged or cut short", Hint: "save or copy it again"}
	}
	holds := func(ending string) bool {
		return slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(strings.ToLower(part.Name), ending) })
	}
	switch {
	case holds("workbook.bin"):
		return Diagnostic{Message: "this is a binary Excel workbook (.xlsb)", Hint: saveAsWorkbook}
	case holds("mimetype") && holds("content.xml"):
		return Diagnostic{Message: "this is an OpenDocument file (.ods)", Hint: saveAsWorkbook}
	case holds(".iwa"):
		return Diagnostic{Message: "this is a Numbers document", Hint: "in Numbers, export it to Excel (.xlsx) or to CSV"}
	case !holds("workbook.xml") && (Ext(name) != ".xlsx" || !holds("[content_types].xml")):
		return Diagnostic{Message: "this is not text: it is a ZIP archive", Hint: "unpack it"}
	}
	// Package zip yields no more of a part than the size that is declared here.
	var total int64
	for _, part := range archive.File {
		total += int64(min(part.UncompressedSize64, hardMaxBytes+1))
	}
	if limit := byteLimit(maxBytes); total > limit {
		refusal := tooLarge(limit)
		refusal.Message = fmt.Sprintf("once unpacked, the workbook is larger than the limit of %d bytes", limit)
		return refusal
	}
	return admitExpansion(total, int64(len(raw)), maxBytes)
}
