package cli

import (
	"bytes"
	"encoding/json"
	"io"
	"runtime"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

// allocated returns the bytes that f allocates.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestListsAreStreamed(t *testing.T) {
	const n = 2000
	g, _ := graphio.NewGraph(n, nil)
	all := slices.Repeat([]bool{true}, n)
	r := bnb.Result{Status: bnb.Optimal, Assignment: all, Solutions: slices.Repeat([]bnb.Solution{{Assignment: all}}, n)}
	for _, write := range []func(io.Writer, *graphio.Problem, bnb.Result) error{writeResultText, writeResultJSON} {
		var err error
		if bytes := allocated(func() { err = write(io.Discard, g.Problem(), r) }); err != nil || bytes > n*n {
			t.Errorf("%d names took %d bytes, with the error %v", n*n, bytes, err)
		}
	}
}

func TestStreamedListIsTheJSONOfTheWhole(t *testing.T) {
	names := []string{`"solutions":[`, "<\n>", "é"}
	g, _ := graphio.NewNamedGraph(names, nil)
	all := []bool{true, true, true}
	r := bnb.Result{Status: bnb.Optimal, Assignment: all, Solutions: []bnb.Solution{{Value: 1e21, Assignment: all}, {Assignment: make([]bool, 3)}}}
	whole := newCutResult(g.Problem(), r)
	whole.Solutions = []listedSolution{{1e21, names, nil}, {0, []string{}, nil}}
	var got, want bytes.Buffer
	_ = encodeJSON(&want, whole)
	if err := writeResultJSON(&got, g.Problem(), r); err != nil || !json.Valid(got.Bytes()) || got.String() != want.String() {
		t.Errorf("got %s and %v, want %s", &got, err, &want)
	}
}
