package source

import (
	"context"
	"os"
)

// ReadInput decodes text if it is not nil, and otherwise reads the named file;
// the name "-" is standard input.
func ReadInput(ctx context.Context, name string, text []byte, maxBytes int64) (*File, Diagnostics) {
	return textOnly(ReadData(ctx, name, text, maxBytes))
}

// ReadData is ReadInput that takes a workbook too.
func ReadData(ctx context.Context, name string, text []byte, maxBytes int64) (*File, Diagnostics) {
	switch {
	case text != nil:
		return decode(ctx, name, text, maxBytes)
	case name == "-":
		return loadStream(ctx, "<stdin>", os.Stdin, maxBytes)
	}
	return loadFile(ctx, name, maxBytes)
}
