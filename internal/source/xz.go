package source

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"strings"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// openXZ makes up for the xz package, which takes an input that ends at or in
// a block's header for a complete one.
func openXZ(r io.Reader) (io.Reader, error) {

	// Each block then gets the dictionary that its header asks for, and no larger.
	return xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(&footedReader{r: r}))

}

// footerLength is that of an xz stream's footer: a CRC-32 of the next six bytes, those, and "YZ".
const footerLength = 12

// footedReader lets its input end only after a footer and its padding of zeros.
type footedReader struct {
	r     io.Reader
	last  []byte // the last bytes before the zeros
	zeros int
}

func (f *footedReader) Read(p []byte) (int, error) {
	n, err := f.r.Read(p)
	body := bytes.TrimRight(p[:n], "\x00")
	if len(body) > 0 {
		f.last = append(f.last, make([]byte, min(f.zeros, footerLength))...)
		f.last = append(f.last, body[max(len(body)-footerLength, 0):]...)
		f.last, f.zeros = f.last[max(len(f.last)-footerLength, 0):], 0
	}
	f.zeros += n - len(body)
	if errors.Is(err, io.EOF) && !isFooter(f.last) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func isFooter(b []byte) bool {
	return len(b) == footerLength && string(b[10:]) == "YZ" && binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:10])
}

// usesOtherFilter goes by the package's words. It looks at a block's filters
// only once the header's checksum has held, so such a file is not damaged.
func usesOtherFilter(err error) bool {
	return strings.HasPrefix(err.Error(), "xz: ") && strings.Contains(err.Error(), "filter")
}
