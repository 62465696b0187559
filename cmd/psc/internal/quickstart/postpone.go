//go:build gc && !go1.27

package quickstart

import (
	"unsafe"

	"github.com/psc-lang/psc/internal/lateinit"
)

// initTask mirrors the type of that name in the runtime's proc.go. The
// addresses of its functions follow it in memory.
type initTask struct {
	state     uint32
	functions uint32
}

const (
	notStarted = 0
	done       = 2
)

//go:linkname excelize github.com/xuri/excelize/v2..inittask
var excelize initTask

// Packages start in the order of their paths, once their imports have. This one
// sorts before excelize, and imports only what excelize waits for too.
func init() {
	if excelize.state != notStarted {
		return
	}
	excelize.state = done
	lateinit.Postponed = func() {
		for i := range uintptr(excelize.functions) {
			// A func value points at the address of its code.
			entry := unsafe.Add(unsafe.Pointer(&excelize), unsafe.Sizeof(excelize)+i*unsafe.Sizeof(i))
			(*(*func())(unsafe.Pointer(&entry)))()
		}
	}
}
