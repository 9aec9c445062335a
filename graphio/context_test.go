package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestReadContextAndNeighbours(t *testing.T) {
	p, _, err := ReadContext(t.Context(), strings.NewReader("4 3\n2 3 5\n1 2 -1\n1 3 2\n"), "g.mc", ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for v, want := range []string{"1:-1 2:2 ", "0:-1 2:5 ", "0:2 1:5 ", ""} {
		got := ""
		for u, weight := range p.Graph().Neighbours(v) {
			got += fmt.Sprint(u, ":", weight, " ")
		}
		if got != want {
			t.Errorf("vertex %d has %q, want %q", v, got, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	silent, w := io.Pipe()
	defer w.Close()
	go func() {
		_, _ = io.WriteString(w, "4 3\n")
		cancel()
	}()
	if _, _, err := ReadContext(ctx, silent, "g.mc", ReadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a silent pipe gives %v", err)
	}
}
