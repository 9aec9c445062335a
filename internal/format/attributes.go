package format

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/maxcut/maxcut/internal/format/text"
)

// AttributeWeights finds the weight among the named attributes of each edge, as
// GML, GraphML and the dictionaries of networkx have them.
type AttributeWeights struct {
	Source  *Source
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

func (a *AttributeWeights) rank(name []byte) attributeRank {
	if r, ok := a.ranks[string(name)]; ok {
		return r
	}
	r := attributeRank{unknownAttribute, string(name)}
	switch chosen, key := a.Source.Options.Weight, ColumnKey(r.name); {
	case chosen != "" && chosen != NoWeight && strings.EqualFold(chosen, r.name), chosen == "" && key == "weight":
		r.level = surelyWeight
	case chosen != "" || slices.Contains(OtherNames, key):
		r.level = notWeight
	case slices.Contains(WeightNames, key):
		r.level = likelyWeight
	}
	if a.ranks == nil || len(a.ranks) > 1000 {
		a.ranks = map[string]attributeRank{}
	}
	a.ranks[r.name] = r
	return r
}

// See takes one attribute of the current edge.
func (a *AttributeWeights) See(name, value []byte) {
	r := a.rank(name)
	switch {
	case r.level == notWeight:
	case r.level < a.best.level, r.level == unknownAttribute && (a.key != "" || !text.IsNumber(string(value))):
		a.Source.PassOver("attribute", r.name, value)
	case r.level == a.best.level:
		a.rival = r.name
	default:
		for _, worse := range [...]string{a.best.name, a.rival} {
			if worse != "" {
				a.Source.PassOver("attribute", worse, a.value)
			}
		}
		a.best, a.rival, a.value = r, "", append(a.value[:0], value...)
	}
}

// Weight ends the current edge and returns its weight.
func (a *AttributeWeights) Weight() float64 {
	best, rival := a.best, a.rival
	a.best, a.rival = attributeRank{}, ""
	switch {
	case best.level == notWeight:
		a.missing++
		return 1
	case best.level == unknownAttribute:
		a.Source.Failf("the edge has no weight but has the number %s; give --weight with that name, or --weight none", text.Quote(best.name))
	case rival == "" && a.key != "" && !strings.EqualFold(a.key, best.name):
		rival = a.key
	}
	if rival != "" {
		a.Source.Failf("both %s and %s may be the weight; give --weight with one of them", text.Quote(rival), text.Quote(best.name))
	}
	a.key = best.name
	return a.Source.Value(a.value)
}

// Finish reports on the edges that had no weight.
func (a *AttributeWeights) Finish(e *Entries) {
	e.Weighted = a.key != ""
	switch chosen := a.Source.Options.Weight; {
	case !e.Weighted && a.missing > 0 && chosen != "" && chosen != NoWeight:
		a.Source.Failf("no edge has the attribute %s that --weight names", text.Quote(chosen))
	case !e.Weighted:
		a.Source.Note("unweighted")
	case a.missing > 0:
		a.Source.Warn("%s no attribute %s, and so the weight 1", Plural(a.missing, "edge has", "edges have"), text.Quote(a.key))
	case a.key != "weight":
		a.Source.Note("weights from %s", text.Quote(a.key))
	}
}

// SeeDictionary takes the attributes of a dictionary as Python or JSON prints it.
func (a *AttributeWeights) SeeDictionary(field []byte) error {
	if len(field) < 2 || field[0] != '{' || field[len(field)-1] != '}' {
		return a.Source.Expected("two vertices and a dictionary such as {'weight': 3}")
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
				a.See(bareValue(field[start:colon]), bareValue(field[colon+1:i]))
			} else if len(bareValue(field[start:i])) > 0 {
				return a.Source.Errorf("the dictionary %s has an entry without a colon", text.Quote(field))
			}
			start, colon = i+1, 0
		case b == '(' || b == '[' || b == '{':
			depth++
		case b == ')' || b == ']' || b == '}':
			depth--
		}
	}
	if start != len(field) {
		return a.Source.Errorf("the dictionary %s is not closed", text.Quote(field))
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

// MaxColumns is the most that a list of edges may have.
const MaxColumns = 1000

// Column names, as columnKey leaves them. The two lists of ends correspond.
var (
	SourceNames = strings.Fields("source from src u i tail start origin row node1 vertex1 v1 n1 id1 nodea vertexa source1 var1 first")
	TargetNames = strings.Fields("target to dst dest destination v j head end sink col column node2 vertex2 v2 n2 id2 nodeb vertexb tgt var2 second")
	WeightNames = strings.Fields("weight weights edgeweight w wt wij value val cost coupling coefficient coeff bias strength")
	// OtherNames are columns and attributes that hold numbers but never weights.
	OtherNames = strings.Fields("id edgeid edge index idx unnamed0 no nr key label name type color colour time timestamp date year")
)

// ColumnKey reduces "From Node ID" to "from" and "Weight (kg)" to "weight".
func ColumnKey(name string) string {
	name, _, _ = strings.Cut(name, "(")
	name, _, _ = strings.Cut(name, "[")
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, suffix := range []string{"nodeid", "vertexid", "node", "vertex", "id", "name"} {
		for _, stem := range [2]string{strings.TrimSuffix(key, suffix), strings.TrimPrefix(key, suffix)} {
			if slices.Contains(SourceNames, stem) || slices.Contains(TargetNames, stem) {
				return stem
			}
		}
	}
	return key
}

// ColumnsNamed returns the columns of header that have one of the names.
func ColumnsNamed(header, names []string) (found []int) {
	for i, name := range header {
		if len(name) < 100 && slices.Contains(names, ColumnKey(name)) {
			found = append(found, i)
		}
	}
	return found
}

// NamesEnds reports whether fields are a header that names both ends of an edge.
func NamesEnds(fields []string) bool {
	return len(fields) <= MaxColumns && len(ColumnsNamed(fields, SourceNames)) > 0 && len(ColumnsNamed(fields, TargetNames)) > 0 &&
		!slices.ContainsFunc(fields, text.IsNumber)
}
