package schedule

import (
	"testing"

	"github.com/psc-lang/psc/backends/internal/workertest"
)

func TestPhrasings(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/schedules.txt") }
