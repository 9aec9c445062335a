package iepm

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestWriteSDPASolution(t *testing.T) {
	point := Point{
		Y: []float64{-1.0 / 3, 0, 2e-30},
		Z: []Block{{Order: 2, Data: []float64{1, -2, -2, 0}}, {Order: 2, Diagonal: true, Data: []float64{0, 5}}},
		X: []Block{{Order: 2, Data: []float64{0, 0, 0, 0.1}}, {Order: 2, Diagonal: true, Data: []float64{7, 0}}},
	}
	const want = "0.3333333333333333 0 -2e-30\n1 1 1 1 1\n1 1 1 2 -2\n1 2 2 2 5\n2 1 2 2 0.1\n2 2 1 1 7\n"
	var got strings.Builder
	if err := WriteSDPASolution(&got, point); err != nil || got.String() != want {
		t.Errorf("error %v and the text\n%s", err, &got)
	}
	reader, closed := io.Pipe()
	reader.Close()
	if err := WriteSDPASolution(closed, point); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error %v on a closed pipe", err)
	}
}
