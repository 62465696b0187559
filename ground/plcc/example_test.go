package plcc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground/plcc"
)

// Of three atoms, one or two are true: that leaves six of the eight assignments.
func ExampleAtLeast() {
	builder := plcc.NewBuilder(3)
	builder.Add(nil, plcc.AtLeast(1, 1, 2, 3))
	builder.Add(nil, plcc.AtMost(2, 1, 2, 3))
	theory, err := builder.Theory()
	if err != nil {
		log.Fatal(err)
	}
	result, err := backends.Solve(context.Background(), theory, backends.Options{Models: backends.All})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count)
	// Output: 6
}
