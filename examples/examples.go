// Package examples holds models to start from, each with small data.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed *.ps *.lp *.col */*.csv */*.xlsx
var files embed.FS

// Files holds each example as NAME.ps, with its data. A model's first line says
// what it does, and its second is a command that runs it and names its files.
var Files fs.FS = files
