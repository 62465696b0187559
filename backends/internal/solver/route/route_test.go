package route

import (
	"testing"

	"github.com/psc-lang/psc/backends/internal/workertest"
)

func TestPhrasingsOfRoutes(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/routes.txt") }

func TestPhrasingsOfTrees(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/trees.txt") }
