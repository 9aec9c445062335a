package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
)

// parseFeasibility takes the value of --feasibility-tolerance.
func parseFeasibility(text string) (*float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(0 <= value && value < 1) {
		return nil, errors.New("want a number that is at least 0 and below 1")
	}
	return &value, nil
}

// toleranceWarnings returns one line if any constraints of p have a tolerance that nobody asked for.
func toleranceWarnings(p *graphio.Problem) []string {
	which, count := "", 0
	for k, c := range problem.Of(p).Constraints {
		if !c.TolerantByDefault() {
			continue
		}
		if count == 0 {
			which = c.Label(k)
		}
		count++
	}
	switch count {
	case 0:
		return nil
	case 1:
		which += " has"
	default:
		which += fmt.Sprintf(" and %d more have", count-1)
	}
	return []string{fmt.Sprintf("constraint %s numbers of %d or more digits, and so a feasibility tolerance of %g; --feasibility-tolerance 0 is exact",
		which, problem.PrintedDigits, problem.PrintedTolerance)}
}
