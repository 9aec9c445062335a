package text

import (
	"regexp"
	"sync"
)

// Pattern returns a regular expression that is compiled on first use. Compiling
// those of all readers would take a tenth of the time of a small solve.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
