// Package knob overrides tuning constants from the environment.
package knob

import (
	"os"
	"strconv"
)

// Counters of work.
var (
	Evals, Rounds int
	Work          float64
)

// Get returns K_name, or the default.
func Get(name string, def float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return def
}

// On turns the counters on.
var On bool

// Count adds to the counters.
func Count(evals, rounds int, work float64) {
	if On {
		Evals, Rounds, Work = Evals+evals, Rounds+rounds, Work+work
	}
}
