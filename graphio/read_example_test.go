package graphio_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/maxcut/maxcut/graphio"
)

func ExampleRead() {
	const file = `from;to;weight
Bern;Oslo;2,5
Oslo;Riga;4
Riga;Oslo;1
`
	p, reading, err := graphio.Read(strings.NewReader(file), "links.csv", graphio.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reading.Summary)
	fmt.Println(reading.Warnings[0])

	warnings, err := graphio.Write(os.Stdout, p, graphio.WriteOptions{Format: graphio.FormatRudy})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(warnings[0])
	// Output:
	// csv (columns "from", "to", "weight"), 3 vertices, 2 edges, maximise the cut
	// 1 entry repeats a pair, and the weights are summed; --duplicates once keeps the first
	// 3 2
	// 1 2 2.5
	// 2 3 5
	// rudy cannot hold the names: they become 1 to 3 in order, so "Bern" is 1
}
