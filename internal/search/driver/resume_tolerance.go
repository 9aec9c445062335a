package driver

import (
	"errors"
	"os"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
)

// asResumed returns p with exact constraints if it has a tolerance only by default, and the
// checkpoint was written without. Earlier releases wrote all theirs so. Faults of the file
// are left for resume to report.
func asResumed(p *graphio.Problem, path string) (resumed *graphio.Problem, warning error) {
	if path == "" || !slices.ContainsFunc(problem.Of(p).Constraints, problem.Constraint.TolerantByDefault) {
		return p, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return p, nil
	}
	defer file.Close()
	saved, err := checkpoint.Read(file)
	if err != nil || saved.Fingerprint == checkpoint.Fingerprint(p) {
		return p, nil
	}
	exact, err := p.WithFeasibilityTolerance(0)
	if err != nil || saved.Fingerprint != checkpoint.Fingerprint(exact) {
		return p, nil
	}
	return exact, errors.New("the checkpoint was written with a feasibility tolerance of 0, so the search goes on with that and not with the default")
}
