package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/maxcut/maxcut/internal/format/text"
)

// A request is the members of a JSON object that carries a problem with options of its own.
type request map[string]member

// A member is a value as it is written. Unlike a json.RawMessage it is no copy,
// but a part of the line that json.Unmarshal was given.
type member []byte

func (m *member) UnmarshalJSON(value []byte) error {
	*m = value
	return nil
}

func (r request) isRequest() bool { return r["problem"] != nil || r["file"] != nil }

func (r request) hasList() bool {
	for _, value := range r {
		if value[0] == '[' || value[0] == '{' {
			return true
		}
	}
	return false
}

// parseRequest returns nil for a line that is to be read as a problem.
func parseRequest(line []byte) (request, error) {
	if line[0] != '{' || !bytes.Contains(line, []byte(`"problem"`)) && !bytes.Contains(line, []byte(`"file"`)) {
		return nil, nil
	}
	var r request
	if err := json.Unmarshal(line, &r); err != nil {
		return nil, fmt.Errorf("the request is not valid JSON: %w", err)
	}
	if !r.isRequest() {
		return nil, nil
	}
	return r, nil
}

// A task is what a job asks for, beside the settings that are flags.
type task struct {
	name      string
	requested bool
	// The problem is the file, if there is one, and otherwise the text.
	file string
	text []byte

	initial                    member // a list of names, or an object of values
	progress, trace, variables bool
	incumbents, warm           bool
	bound, vectors, basic      bool
}

// searchMembers ask for what a bound cannot give.
var searchMembers = []string{"all_optima", "best", "count", "levels", "cutoff", "stop_at", "initial", "checkpoint", "resume", "certificate"}

// apply enters the members of a request in a task and in the flags of a solve
// command. Unless it is trusted, a request may not have files written.
func (r request) apply(t *task, solve *cobra.Command, trusted bool) (err error) {
	t.requested = true
	for _, key := range slices.Sorted(maps.Keys(r)) {
		value := r[key]
		switch {
		case string(value) == "null":
			delete(r, key)
		case key == "name":
			t.name = unquoted(value)
		case key == "problem":
			t.text = value
			if value[0] == '"' {
				t.text = []byte(unquoted(value))
			}
		case key == "initial" && (value[0] == '[' || value[0] == '{'):
			t.initial = value
		default:
			if memberErr := setMember(t, solve, key, value); memberErr != nil && err == nil {
				err = fmt.Errorf("%q: %w", key, memberErr)
			}
		}
	}
	switch {
	case err != nil:
		return err
	case (r["problem"] == nil) == (r["file"] == nil):
		return errors.New(`a request needs either "problem" or "file"`)
	case r["file"] != nil && (t.file == "" || t.file == "-"):
		return fmt.Errorf(`"file" needs the name of a file, not %q`, t.file)
	case !trusted && (r["checkpoint"] != nil || r["certificate"] != nil):
		return errors.New("only a request on standard input may have a checkpoint or a certificate written")
	}
	for _, key := range []string{"relaxation", "vectors"} {
		if r[key] != nil && !t.bound {
			return fmt.Errorf(`%q needs "bound": true`, key)
		}
	}
	for _, key := range searchMembers {
		if t.bound && (r[key] != nil || r[strings.ReplaceAll(key, "_", "-")] != nil) {
			return fmt.Errorf(`%q cannot go with "bound"`, key)
		}
	}
	if r["name"] == nil && t.file != "" {
		t.name = t.file
	}
	return checkPaths(solve, t.file, []string{"initial", "resume"}, []string{"checkpoint", "certificate"})
}

func setMember(t *task, solve *cobra.Command, key string, value member) error {
	switches := map[string]*bool{
		"progress": &t.progress, "trace": &t.trace, "variables": &t.variables,
		"incumbents": &t.incumbents, "warm": &t.warm, "bound": &t.bound, "vectors": &t.vectors,
	}
	if key == "relaxation" {
		return (&choiceValue[bool]{&t.basic, []choice[bool]{{"tight", false}, {"basic", true}}}).Set(unquoted(value))
	}
	if p := switches[key]; p != nil {
		if json.Unmarshal(value, p) != nil {
			return errors.New("want true or false")
		}
		return nil
	}
	flag := solve.Flags().Lookup(strings.ReplaceAll(key, "_", "-"))
	switch {
	case key != "file" && (flag == nil || slices.Contains(solveOnlyFlags, flag.Name)):
		return errors.New("a request has no such member")
	case value[0] == '[' || value[0] == '{' && key != "fix":
		return errors.New("want a number, a string, true or false")
	case key == "file":
		t.file = unquotedBytes(value)
		return nil
	}
	flag.Changed = true
	return flag.Value.Set(unquotedBytes(value))
}

// unquoted returns the content of a JSON string, and any other value as it is written.
func unquoted(value member) (s string) {
	if value[0] != '"' || json.Unmarshal(value, &s) != nil {
		return string(value)
	}
	return s
}

// jsonEscape matches a surrogate pair, a lone surrogate that stands for a byte, or the start of any other escape.
var jsonEscape = text.Pattern(`(?i)\\ud[89ab]..\\ud[c-f]..|\\udc([89a-f].)|\\.`)

// unquotedBytes is unquoted for what may be a path, which need not be UTF-8.
// As in Python, the lone surrogates \udc80 to \udcff stand for the bytes 0x80 to 0xff.
func unquotedBytes(value member) string {
	var path []byte
	opening, from := "", 0
	for _, m := range jsonEscape().FindAllSubmatchIndex(value, -1) {
		if m[2] >= 0 {
			b, _ := strconv.ParseUint(string(value[m[2]:m[3]]), 16, 8) // the JSON is valid
			path = append(path, unquoted(fmt.Appendf(nil, `%s%s"`, opening, value[from:m[0]]))...)
			path, opening, from = append(path, byte(b)), `"`, m[1]
		}
	}
	return string(path) + unquoted(append([]byte(opening), value[from:]...))
}

// forgetFlags makes a command's flags look as if none had been given.
func forgetFlags(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) { f.Changed = false })
}
