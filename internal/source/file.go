// Package source holds what every reader shares: decoded files, places in
// them, and diagnostics that point at those places.
package source

import (
	"bytes"
	"slices"
	"sync"
	"unicode/utf8"
)

// File is a named text, already decoded: UTF-8 in composed form, with \n line ends.
type File struct {
	Name string
	Text []byte
	// Cell stands in for Text in a sheet, and in rows that a program passed as
	// values. It names the place that an offset stands for, such as "Leave:C7".
	Cell func(offset int) string
	// Workbook stands in for Text in an .xlsx file: it is the file's bytes.
	Workbook []byte

	index      sync.Once
	lineStarts []int
}

// Span is a range of bytes in a file. Its zero value is no place at all.
type Span struct {
	File       *File
	Start, End int
}

// Span returns the range of bytes from start up to end.
func (f *File) Span(start, end int) Span { return Span{File: f, Start: start, End: end} }

// Text returns what the span covers.
func (s Span) Text() string {
	if s.File == nil || s.File.Cell != nil {
		return ""
	}
	return string(s.File.Text[s.Start:s.End])
}

// Place is a position as people read it. Line and Col count from 1, Col in
// characters; they are 0 when unknown.
type Place struct {
	File      string
	Line, Col int
	Width     int    // characters to underline, within Source
	Source    string // the whole line
	Cell      string // in place of a line, in a workbook: the sheet and the cell, as in "Leave:C7"
}

// Place works out the span's line and column.
func (s Span) Place() Place {
	f := s.File
	if f == nil {
		return Place{}
	}
	if f.Cell != nil {
		return Place{File: f.Name, Cell: f.Cell(s.Start)}
	}
	f.index.Do(f.indexLines)
	line, exact := slices.BinarySearch(f.lineStarts, s.Start)
	if !exact {
		line--
	}
	text, _, _ := bytes.Cut(f.Text[f.lineStarts[line]:], []byte("\n"))
	start := min(s.Start-f.lineStarts[line], len(text))
	end := min(max(s.End-f.lineStarts[line], start), len(text))
	return Place{
		File: f.Name, Line: line + 1, Col: utf8.RuneCount(text[:start]) + 1,
		Width: utf8.RuneCount(text[start:end]), Source: string(text),
	}
}

func (f *File) indexLines() {
	f.lineStarts = []int{0}
	for i, c := range f.Text {
		if c == '\n' {
			f.lineStarts = append(f.lineStarts, i+1)
		}
	}
}
