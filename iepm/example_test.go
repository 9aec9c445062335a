package iepm_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/maxcut/maxcut/iepm"
)

// The basic relaxation of Max-cut on a cycle of five vertices, and then again,
// from that solution, with one edge a little heavier.
func ExampleSolve() {
	const n = 5
	p := &iepm.Problem{Blocks: []int{n}}
	addEdge := func(i, j int, weight float64) { // C = −L/4
		p.Cost = append(p.Cost,
			iepm.Entry{Row: i, Col: i, Value: -weight / 4},
			iepm.Entry{Row: j, Col: j, Value: -weight / 4},
			iepm.Entry{Row: i, Col: j, Value: weight / 4})
	}
	for i := range n {
		addEdge(i, (i+1)%n, 1)
		p.Constraints = append(p.Constraints, iepm.Constraint{Entries: []iepm.Entry{{Row: i, Col: i, Value: 1}}, RHS: 1})
	}
	cold, err := iepm.Solve(context.Background(), p, iepm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.4f, X₀₁ = %.3f\n", cold.Status, -cold.DualObjective, cold.X[0].At(0, 1))

	addEdge(0, 1, 0.001)
	warm, err := iepm.Solve(context.Background(), p, iepm.Settings{Warm: &cold.Point})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.4f, %d interior steps\n", warm.Status, -warm.DualObjective, warm.InteriorIterations)
	// Output:
	// optimal 4.5225, X₀₁ = -0.809
	// optimal 4.5234, 0 interior steps
}

// The least x for which xI − F₀ ⪰ 0 is the largest eigenvalue of F₀.
func ExampleReadSDPA() {
	const file = `1
1
2
1.0
0 1 1 1 2.0
0 1 1 2 1.0
0 1 2 2 2.0
1 1 1 1 1.0
1 1 2 2 1.0
`
	p, err := iepm.ReadSDPA(strings.NewReader(file), "eigenvalue.dat-s")
	if err != nil {
		log.Fatal(err)
	}
	r, err := iepm.Solve(context.Background(), p, iepm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, x = %.5f\n", r.Status, -r.Y[0])
	// Output: optimal, x = 3.00000
}
