package format

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format/text"
)

// What a file's name and its opening comments say about it.

// ListAdvice names the flags that decide between a list of edges and one of terms.
const ListAdvice = "--format edgelist for a graph, qubo-list for bits or ising-list for spins"

var (
	mentionsQUBO   = text.Pattern(`(?i)qubo`)
	mentionsIsing  = text.Pattern(`(?i:(^|[^a-z])ising)|Ising`) // but not "advertising"
	mentionsMatrix = text.Pattern(`(?i)matrix|adjacency`)
)

// Extension returns that of a file's name in lower case, past those of compression and .txt.
func Extension(name string) string {
	name = strings.ToLower(name)
	for _, wrapper := range []string{".gz", ".gz", ".bz2", ".xz", ".txt"} {
		name = strings.TrimSuffix(name, wrapper)
	}
	return filepath.Ext(name)
}

func (s *Source) says(words *regexp.Regexp) bool {
	return words.MatchString(filepath.Base(s.Name)) || slices.ContainsFunc(s.Sample().Comments, words.MatchString)
}

// SaysQUBO reports whether the file's name or its opening comments speak of a QUBO.
func (s *Source) SaysQUBO() bool { return s.says(mentionsQUBO()) }

// SaysMatrix reports whether the file's name speaks of a matrix.
func (s *Source) SaysMatrix() bool { return mentionsMatrix().MatchString(filepath.Base(s.Name)) }

// NamedList returns QUBOList or IsingList if the file's name speaks of just one of the two, and otherwise "".
func (s *Source) NamedList() string {
	name := filepath.Base(s.Name)
	switch qubo, ising := mentionsQUBO().MatchString(name), mentionsIsing().MatchString(name); {
	case qubo == ising:
		return ""
	case qubo:
		return QUBOList
	}
	return IsingList
}

// mayBeModel reports whether the diagonal of the file is more likely linear terms than loops.
func (s *Source) mayBeModel() bool {
	return Extension(s.Name) == ".coo" || s.SaysQUBO() || s.says(mentionsIsing()) || s.remarks.offset != ""
}
