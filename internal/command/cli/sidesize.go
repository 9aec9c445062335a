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

func parseSideSize(text string) (sideSize, error) {
	k, err := strconv.Atoi(text)
	half := strings.EqualFold(text, "half")
	if !half && (err != nil || k < 0) {
		return sideSize{}, errors.New("want a number of vertices, or half")
	}
	return sideSize{given: true, half: half, vertices: k}, nil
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
