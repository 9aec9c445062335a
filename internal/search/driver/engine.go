package driver

import (
	"strconv"

	"github.com/maxcut/maxcut/internal/engine/auto"
)

// Engine is bnb.Engine, whose values are those of auto.Choice.
type Engine int

var engines = []string{
	auto.Auto: "auto", auto.Dense: "dense", auto.Sparse: "sparse", auto.Cycles: "cycles", auto.Elimination: "elimination",
}

// String returns the name that the command line uses, such as "auto" or "cycles".
func (e Engine) String() string {
	if e < 0 || int(e) >= len(engines) {
		return "Engine(" + strconv.Itoa(int(e)) + ")"
	}
	return engines[e]
}
