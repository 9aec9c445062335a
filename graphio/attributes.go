package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/text"
)

// attributeWeights finds the weight among the named attributes of each edge, as
// GML, GraphML and the dictionaries of networkx have them.
type attributeWeights struct {
	s       *source
	key     string // the attribute that earlier edges had their weight in
	missing int    // edges without it
	ranks   map[string]attributeRank

	// Of the edge being read:
	best  attributeRank
	rival string // another attribute as good
	value []byte
}

type attributeRank struct {
	level int
	name  string
}

// How good a claim an attribute has to be the weight.
const (
	notWeight = iota
	unknownAttribute
	likelyWeight
	surelyWeight
)

func (a *attributeWeights) rank(name []byte) attributeRank {
	if r, ok := a.ranks[string(name)]; ok {
		return r
	}
	r := attributeRank{unknownAttribute, string(name)}
	switch chosen, key := a.s.options.Weight, columnKey(r.name); {
	case chosen != "" && chosen != noWeight && strings.EqualFold(chosen, r.name), chosen == "" && key == "weight":
		r.level = surelyWeight
	case chosen != "" || slices.Contains(otherNames, key):
		r.level = notWeight
	case slices.Contains(weightNames, key):
		r.level = likelyWeight
	}
	if a.ranks == nil || len(a.ranks) > 1000 {
		a.ranks = map[string]attributeRank{}
	}
	a.ranks[r.name] = r
	return r
}

// see takes one attribute of the current edge.
func (a *attributeWeights) see(name, value []byte) {
	r := a.rank(name)
	switch {
	case r.level == notWeight || r.level < a.best.level:
	case r.level == unknownAttribute && !text.IsNumber(string(value)):
	case r.level == a.best.level:
		a.rival = r.name
	default:
		a.best, a.rival, a.value = r, "", append(a.value[:0], value...)
	}
}

// weight ends the current edge and returns its weight.
func (a *attributeWeights) weight() (float64, error) {
	best, rival := a.best, a.rival
	a.best, a.rival = attributeRank{}, ""
	switch {
	case best.level == notWeight, best.level == unknownAttribute && a.key != "":
		a.missing++
		return 1, nil
	case best.level == unknownAttribute:
		return 0, a.s.Errorf("the edge has no weight but has the number %s; give --weight with that name, or --weight none", text.Quote(best.name))
	case rival == "" && a.key != "" && !strings.EqualFold(a.key, best.name):
		rival = a.key
	}
	if rival != "" {
		return 0, a.s.Errorf("both %s and %s may be the weight; give --weight with one of them", text.Quote(rival), text.Quote(best.name))
	}
	a.key = best.name
	return a.s.number(a.value)
}

// finish reports on the edges that had no weight.
func (a *attributeWeights) finish(e *entries) error {
	e.weighted = a.key != ""
	switch chosen := a.s.options.Weight; {
	case !e.weighted && a.missing > 0 && chosen != "" && chosen != noWeight:
		return a.s.Errorf("no edge has the attribute %s that --weight names", text.Quote(chosen))
	case !e.weighted:
		a.s.note("unweighted")
	case a.missing > 0:
		a.s.warn("%s no attribute %s, and so the weight 1", counted(a.missing, "edge has", "edges have"), text.Quote(a.key))
	case a.key != "weight":
		a.s.note("weights from %s", text.Quote(a.key))
	}
	return nil
}

// seeDictionary takes the attributes of a dictionary as Python or JSON prints it.
func (a *attributeWeights) seeDictionary(field []byte) error {
	if len(field) < 2 || field[0] != '{' || field[len(field)-1] != '}' {
		return a.s.expected("two vertices and a dictionary such as {'weight': 3}")
	}
	start, colon, depth, quote := 1, 0, 0, byte(0)
	for i := 1; i < len(field); i++ {
		switch b := field[i]; {
		case quote != 0 && b == '\\':
			i++
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '\'' || b == '"':
			quote = b
		case depth == 0 && b == ':' && colon == 0:
			colon = i
		case depth == 0 && (b == ',' || i == len(field)-1):
			if colon > 0 {
				a.see(bareValue(field[start:colon]), bareValue(field[colon+1:i]))
			} else if len(bareValue(field[start:i])) > 0 {
				return a.s.Errorf("the dictionary %s has an entry without a colon", text.Quote(field))
			}
			start, colon = i+1, 0
		case b == '(' || b == '[' || b == '{':
			depth++
		case b == ')' || b == ']' || b == '}':
			depth--
		}
	}
	if start != len(field) {
		return a.s.Errorf("the dictionary %s is not closed", text.Quote(field))
	}
	return nil
}

// bareValue strips spaces, quotes and a wrapper such as np.float64(…).
func bareValue(s []byte) []byte {
	for len(s) > 0 && (s[0] == ' ' || s[0] == '\'' || s[0] == '"') {
		s = s[1:]
	}
	if open := slices.Index(s, '('); open > 0 && s[len(s)-1] == ')' && s[0]|0x20 >= 'a' {
		s = bytes.TrimLeft(s[open+1:len(s)-1], " '\"")
	}
	for len(s) > 0 && (s[len(s)-1] == ' ' || s[len(s)-1] == '\'' || s[len(s)-1] == '"') {
		s = s[:len(s)-1]
	}
	return s
}
