package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/graphio"
)

// A sideSize is the value of --side-size.
type sideSize struct {
	given, half bool
	vertices    int
}

func (s *sideSize) Type() string { return "K|half" }

func (s *sideSize) String() string {
	switch {
	case s.half:
		return "half"
	case s.given:
		return strconv.Itoa(s.vertices)
	}
	return ""
}

func (s *sideSize) Set(text string) error {
	k, err := strconv.Atoi(text)
	half := strings.EqualFold(text, "half")
	if !half && (err != nil || k < 0) {
		return errors.New("want a number of vertices, or half")
	}
	*s = sideSize{given: true, half: half, vertices: k}
	return nil
}

func (s *sideSize) of(p *graphio.Problem) int {
	if s.half {
		return p.NumVariables() / 2
	}
	return s.vertices
}

// describe returns what the size adds to the summary of a file.
func (s *sideSize) describe(p *graphio.Problem) string {
	if !s.given {
		return ""
	}
	return fmt.Sprintf(" with a side of %d", s.of(p))
}
