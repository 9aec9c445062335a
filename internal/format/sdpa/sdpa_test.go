package sdpa

import (
	"reflect"
	"strings"
	"testing"
)

const program = `"two blocks
2 = mDIM
2 = nBLOCK
(2, -1)
{10,
 -2.5}
2 2 1 1 4
0 1 2 1 1D0
0 1 1 2 1
1,1,1,1,3
`

func TestRead(t *testing.T) {
	want := &File{Blocks: []int{2, -1}, Cost: []float64{10, -2.5}, Entries: []Entry{{0, 0, 0, 1, 1}, {1, 0, 0, 0, 3}, {2, 1, 0, 0, 4}}}
	if got, err := Read(strings.NewReader(program), "f"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestReadRefuses(t *testing.T) {
	for file, want := range map[string]string{
		"":                            "f: the file is empty",
		"2\n1\n3\n1\n":                "ends in or before the cost vector",
		"1\n1\n3\n1 2\n":              "line 4: the cost vector: expected 1",
		"1\n1\n0\n":                   "size 0",
		"4000000000\n":                "limits",
		"1\n1\n3\n1\n":                "before the first entry",
		"1\n1\n-3\n1\n0 1 1 2 1\n":    "line 5: entry (1, 2) is off the diagonal",
		program + "3 1 1 1 1\n":       "line 11: matrix",
		program + "0 1 3 1 1\n":       "line 11: row",
		program + "0 1 1 1\n":         "line 11: expected the five numbers",
		program + "0 1 1 1 nan\n":     "not a finite number",
		program + "1 1 1 1 3.00001\n": "given twice",
	} {
		if _, err := Read(strings.NewReader(file), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(program)
	f.Fuzz(func(t *testing.T, file string) {
		p, err := Read(strings.NewReader(file), "f")
		if err != nil {
			return
		}
		for _, e := range p.Entries {
			if order := p.Blocks[e.Block]; e.Matrix > len(p.Cost) || e.Row < 0 || e.Row > e.Col || e.Col >= max(order, -order) {
				t.Fatalf("%v is outside the program", e)
			}
		}
	})
}
