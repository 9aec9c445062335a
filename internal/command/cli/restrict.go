package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/format/text"
)

// restrict returns p with the parts, the tolerance and the constraints that the flags add, if any.
func (f *inputFlags) restrict(p *graphio.Problem) (_ *graphio.Problem, err error) {
	if f.parts != 0 {
		p, err = p.WithParts(f.parts)
		if err != nil {
			return nil, fmt.Errorf("--parts: %w", err)
		}
	}
	if f.feasibility != nil {
		p, err = p.WithFeasibilityTolerance(*f.feasibility)
		if err != nil {
			return nil, err
		}
	}
	if f.sideSize.given {
		p, err = p.WithSideSize(f.sideSize.of(p))
		if err != nil {
			return nil, fmt.Errorf("--side-size: %w", err)
		}
	}
	p, err = f.fixings.apply(p)
	if err != nil {
		return nil, fmt.Errorf("--fix: %w", err)
	}
	return p, nil
}

// describe returns what the flags add to the summary of a file.
func (f *inputFlags) describe(p *graphio.Problem) (added string) {
	if f.parts != 0 {
		added = fmt.Sprintf(" into at most %d parts", f.parts)
	}
	if len(f.fixings) > 0 {
		added += fmt.Sprintf(", with %d fixed", len(f.fixings))
	}
	return f.sideSize.describe(p) + added
}

// parseParts takes the value of --parts.
func parseParts(text string) (int, error) {
	parts, err := strconv.Atoi(text)
	if err != nil || parts < 1 {
		return 0, errors.New("want a number of parts, from 1")
	}
	return parts, nil
}

// fixings is the value of --fix, by name. Settings that were copied share it, so it is replaced and never changed.
type fixings map[string]int64

// firstFixing matches up to the first value, since a name may have commas in it.
var firstFixing = text.Pattern(`(?s)^\s*(.*?)\s*=\s*([-+]?\d{1,18})\s*(,|$)`)

var errNoFixing = errors.New("want names with integers, such as x=1,y=0")

func (f *fixings) Type() string   { return "NAME=VALUE,..." }
func (f *fixings) String() string { return "" }

// Set takes a list or, from a request, a JSON object.
func (f *fixings) Set(list string) error {
	all := fixings{}
	maps.Copy(all, *f)
	var object map[string]int64
	if strings.HasPrefix(list, "{") && json.Unmarshal([]byte(list), &object) == nil {
		for name, value := range object {
			if err := all.add(name, value); err != nil {
				return err
			}
		}
		list = ""
	} else if list == "" {
		return errNoFixing
	}
	for strings.TrimSpace(list) != "" {
		match := firstFixing().FindStringSubmatch(list)
		if match == nil {
			return errNoFixing
		}
		value, _ := strconv.ParseInt(match[2], 10, 64) // it has few enough digits
		if err := all.add(match[1], value); err != nil {
			return err
		}
		list = list[len(match[0]):]
	}
	*f = all
	return nil
}

func (f fixings) add(name string, value int64) error {
	if earlier, given := f[name]; given && earlier != value {
		return fmt.Errorf("%s is fixed at both %d and %d", text.Quote(name), earlier, value)
	}
	f[name] = value
	return nil
}

func (f fixings) apply(p *graphio.Problem) (*graphio.Problem, error) {
	if len(f) == 0 {
		return p, nil
	}
	values, unknown := map[int]int64{}, maps.Clone(f)
	for i := range p.NumVariables() {
		if value, fixed := f[p.Name(i)]; fixed {
			values[i] = value
			delete(unknown, p.Name(i))
		}
	}
	if len(unknown) > 0 {
		return nil, fmt.Errorf("the problem has nothing named %s", text.Quote(slices.Min(slices.Collect(maps.Keys(unknown)))))
	}
	return p.WithFixed(values)
}
