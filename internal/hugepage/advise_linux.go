package hugepage

import "syscall"

// advise is only advice: a kernel without huge pages refuses it, and nothing is lost.
func advise(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
