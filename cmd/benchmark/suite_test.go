package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
)

// triangle has the maximum cut 5, around vertex 3.
const triangle = "3 3\n1 2 1\n1 3 2\n2 3 3\n"

// folderOf writes files, by relative path, into a new folder.
func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestCheckCatchesEachKindOfWrongAnswer(t *testing.T) {
	path := filepath.Join(folderOf(t, map[string]string{"t.mc": triangle}), "t.mc")
	known := reference{graphio.Maximize, "optimal", 5}
	for _, test := range []struct {
		reference
		answer
		complaint string
	}{
		{known, answer{"optimal", true, 5, 5, []string{"3"}, 1}, ""},
		{known, answer{"time_limit", true, 4, 6, []string{"2"}, 1}, ""},
		{known, answer{"optimal", true, 5, 5, []string{"2"}, 1}, "weighs 4"},
		{known, answer{"optimal", true, 5, 5, []string{"4"}, 1}, "unknown"},
		{known, answer{"optimal", true, 4, 4, []string{"2"}, 1}, "excludes the known value"},
		{known, answer{"optimal", true, 4, 5, []string{"2"}, 1}, "wrong status"},
		{reference{}, answer{"time_limit", true, 5, 4, []string{"3"}, 1}, "excludes the reported value"},
		{reference{graphio.Maximize, "optimal", 4}, answer{"optimal", true, 5, 5, []string{"3"}, 1}, "beats"},
		{reference{graphio.Maximize, "best-known", 4}, answer{"optimal", true, 5, 5, []string{"3"}, 1}, ""},
		{reference{graphio.Minimize, "optimal", 0}, answer{"optimal", true, 3, 3, []string{"1"}, 1}, "excludes the known value"},
	} {
		err := instance{path, test.reference}.check(test.answer)
		if (err == nil) != (test.complaint == "") || err != nil && !strings.Contains(err.Error(), test.complaint) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}

func TestInstancesAreFoundByFolderAndPattern(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"optima.tsv": "file\tsense\tvalue\tstatus\na/g_3.0\tmax\t5\toptimal\na/g_3.1\tmax\t5\tbest-known\na/s.dat-s\tmax\t5.1\tsdp\n",
		"a/g_3.0":    triangle, "a/g_3.1": triangle, "a/s.dat-s": "", "a/notes": "", "b/be3.8.1.sparse.mc": triangle,
	})
	for pattern, want := range map[string][]string{
		"a":       {"a/g_3 optimal", "a/g_3 best-known"},
		"*/g_*.1": {"a/g_3 best-known"},
		"b":       {"b/be3.8 "},
		"c*":      nil,
	} {
		path := filepath.Join(folder, pattern)
		instances, err := findInstances([]string{path, path}, "")
		var got []string
		for _, in := range instances {
			got = append(got, in.family()+" "+in.status)
		}
		if !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%s: got %q (%v), want %q", pattern, got, err, want)
		}
	}
}

func TestRatioIsOfGeometricMeansAndMarksLimits(t *testing.T) {
	timed := func(ours, theirs time.Duration) row {
		return row{cells: []cell{{measurement: measurement{wall: ours}}, {measurement: measurement{wall: theirs}}}}
	}
	s := sheet{columns: []column{{name: "maxcut"}, {name: "peer", rival: true}}}
	rows := []row{timed(10, 20), timed(10, 80), timed(1, 1)}
	rows[2].cells[1].err = os.ErrInvalid
	if got := s.ratio(rows[:2], 1); got != "0.25" {
		t.Errorf("got %s, want 0.25", got)
	}
	rows[1].cells[1].limited = true
	if got := s.ratio(rows, 1); got != "<0.25 (2 of 3)" {
		t.Errorf("with a limit and a failure: got %s", got)
	}
}

func TestRivalsAnswerIsChecked(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs sh")
	}
	for _, test := range []struct {
		output         string
		wrong, limited bool
	}{
		{"log\n5\n", false, false},
		{"4\n", true, false},
		{`{"status":"optimal","value":4}`, true, false},
		{`{"status":"time_limit","value":4}`, false, true},
		{"done", false, false},
	} {
		in := instance{filepath.Join(folderOf(t, map[string]string{"a b": test.output}), "a b"), reference{graphio.Maximize, "optimal", 5}}
		for _, command := range []string{"cat {}", "cat {} | cat"} {
			if m, err := (rival{"peer", command}).run(t.Context(), in, 0); (err != nil) != test.wrong || m.limited != test.limited {
				t.Errorf("%s on %q: got %+v and %v", command, test.output, m, err)
			}
		}
	}
	if m, err := (rival{"peer", "sleep 600; cat {}"}).run(t.Context(), instance{}, time.Millisecond); err != nil || !m.limited {
		t.Errorf("a rival past its limit gives %+v and %v", m, err)
	}
}

func TestCommandsEndToEnd(t *testing.T) {
	if testing.Short() {
		t.Skip("builds maxcut")
	}
	binary, err := buildOrFind(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	_, graph, err := runProcess(t.Context(), 0, binary, "gen", "random", "--vertices", "60")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(folderOf(t, map[string]string{
		"optima.tsv": "file\tsense\tvalue\tstatus\nright/t.mc\tmax\t5\toptimal\nwrong/t.mc\tmax\t6\toptimal\n",
		"right/t.mc": triangle, "wrong/t.mc": triangle, "g.mc": string(graph),
	}))
	for _, test := range []struct {
		args  []string
		fails bool
		shows string
	}{
		{[]string{"right", "g.mc", "--binary", binary, "--certificates", "--", "--workers", "1"}, false, "2/2"},
		{[]string{"wrong", "--binary", binary}, true, "excludes the known value 6"},
		{[]string{"kill", "g.mc", "--binary", binary, "--rounds", "3"}, false, "3 rounds right"},
		{[]string{"oracle", "--vertices", "90", "--graphs", "2", "--depth", "1", "--repeat", "1"}, false, "cold/warm: "},
	} {
		var out strings.Builder
		root := newRoot()
		root.SetArgs(test.args)
		root.SetOut(&out)
		root.SetErr(&out)
		if err := root.ExecuteContext(t.Context()); (err != nil) != test.fails || !strings.Contains(out.String(), test.shows) {
			t.Errorf("%v: %v\n%s", test.args, err, &out)
		}
	}
}
