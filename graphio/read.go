package graphio

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unsafe"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/catalog"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// Duplicates says what becomes of a pair that a file lists more than once.
type Duplicates string

// The ways to treat repeated pairs. The zero value counts each edge once if the
// file has no weights or lists every edge both ways with equal weights, and
// otherwise sums.
const (
	DuplicatesSum   Duplicates = "sum"   // add the weights
	DuplicatesOnce  Duplicates = "once"  // keep the first
	DuplicatesError Duplicates = "error" // refuse the file
)

// Header says whether the first row of a table names its columns.
type Header string

// The two answers. The zero value goes by the content.
const (
	HeaderYes Header = "yes"
	HeaderNo  Header = "no"
)

// Decimal is the mark before the fraction of a number.
type Decimal string

// The two marks. The zero value goes by the content.
const (
	DecimalPoint Decimal = "point"
	DecimalComma Decimal = "comma"
)

// ReadOptions override what would be found from a file, and the zero value
// overrides nothing. Errors and warnings refer to a field by its command-line
// flag, such as --format for Format.
type ReadOptions struct {
	Format     Format
	Sense      Sense
	Duplicates Duplicates
	Header     Header
	Decimal    Decimal
	// Encoding is a name such as "windows-1250", for text that is not Unicode.
	Encoding string
	// Source and Target are the columns of a table that hold the ends of an edge,
	// by name or by number from 1. Set both or neither.
	Source, Target string
	// Weight is the column or attribute that holds the weight, or "none".
	Weight string
}

func (o ReadOptions) check() error {
	switch {
	case o.Sense != 0 && o.Sense != Minimize && o.Sense != Maximize:
		return fmt.Errorf("%v is neither Minimize nor Maximize", o.Sense)
	case o.Duplicates != "" && o.Duplicates != DuplicatesSum && o.Duplicates != DuplicatesOnce && o.Duplicates != DuplicatesError:
		return fmt.Errorf("--duplicates is sum, once or error, not %q", o.Duplicates)
	case o.Header != "" && o.Header != HeaderYes && o.Header != HeaderNo:
		return fmt.Errorf("--header is yes or no, not %q", o.Header)
	case o.Decimal != "" && o.Decimal != DecimalPoint && o.Decimal != DecimalComma:
		return fmt.Errorf("--decimal is point or comma, not %q", o.Decimal)
	case (o.Source == "") != (o.Target == ""):
		return fmt.Errorf("give both --source and --target, or neither")
	case o.Format != "":
		_, err := catalog.Find(string(o.Format))
		return err
	}
	return nil
}

// A Reading says how a file was understood.
type Reading struct {
	Format Format
	// Summary is one line with the format, the size and the sense.
	Summary string
	// Warnings has a line for each kind of thing that was merged, dropped or assumed.
	Warnings []string
}

// ReadFile is [Read] for the file at path.
func ReadFile(path string, o ReadOptions) (*Problem, Reading, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Reading{}, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, Reading{}, fmt.Errorf("%s is a folder, not a file", path)
	} else if err == nil && info.Size() > text.MaxSize {
		return nil, Reading{}, &text.Error{Name: path, Err: text.ErrTooLarge}
	}
	return Read(f, path, o)
}

// Read reads a problem in any of the [Formats], which may be compressed with
// gzip, bzip2 or xz. Unless the options name the format, it is found from the
// content and from name, which is the file's. A file that can be read in two
// ways with different answers is refused. Errors give the name, the line and the cause.
func Read(r io.Reader, name string, o ReadOptions) (*Problem, Reading, error) {
	if err := o.check(); err != nil {
		return nil, Reading{}, err
	}
	record, s, err := catalog.Read(r, name, format.Options{
		Format: string(o.Format), Sense: senseWords[o.Sense], Duplicates: string(o.Duplicates), Header: string(o.Header),
		Decimal: string(o.Decimal), Encoding: o.Encoding, Source: o.Source, Target: o.Target, Weight: o.Weight,
	})
	if err != nil {
		return nil, Reading{}, err
	}
	s.Rounded = cmp.Or(s.Rounded, s.Numbers.Rounded)
	if record.Program != nil {
		record.Program.Precision = s.Numbers.Precision
		if s.Rounded != "" {
			record.Program.Precision.Lost = integer.Both
		}
	}
	p, err := problemOf(record, cmp.Or(o.Sense, Sense(slices.Index(senseWords[:], record.Sense))))
	if err != nil {
		return nil, Reading{}, s.At(0, err)
	}
	if s.GuessedEncoding() && s.Named {
		s.Warn("the file is not UTF-8, so names were read as Windows-1252; --encoding names another code page")
	}
	if record.Program == nil {
		p.setPrecision(s.Numbers.Precision)
	}
	if s.Rounded != "" {
		s.Warn("%s has more digits than a 64-bit float holds, so the answer is not exact", text.Quote(s.Rounded))
		p.graph.rounded = true
		if p.source != nil {
			p.source.rounded = true
		}
	}
	return p, Reading{Format: Format(s.Format), Summary: summary(s, p), Warnings: s.Warnings}, nil
}

var senseWords = [...]string{Minimize: format.Minimize, Maximize: format.Maximize}

// problemOf returns the problem that a record states, in the given sense unless that is unset.
func problemOf(r *format.Record, sense Sense) (*Problem, error) {
	if r.Program != nil {
		return encode(r.Program, sense)
	}
	if r.Kind == format.KindCut {
		// The conversion compiles only while the two types are alike, and saves a copy of all edges.
		g, err := newGraph(r.N, r.Names, unsafe.Slice((*Edge)(unsafe.SliceData(r.Pairs)), len(r.Pairs)))
		if err != nil {
			return nil, err
		}
		return g.Problem().WithSense(sense), nil
	}
	terms := make([]Term, len(r.Pairs))
	for i, e := range r.Pairs {
		terms[i] = Term{e.U, e.V, e.Weight}
	}
	linear := make([]float64, r.N*min(1, len(r.Linear)))
	for _, e := range r.Linear {
		linear[e.U] = e.Weight
	}
	if r.Kind == format.KindIsing {
		return Ising{Spins: r.N, Names: r.Names, Fields: linear, Couplings: terms, Offset: r.Offset, Sense: sense}.Problem()
	}
	p, err := QUBO{Variables: r.N, Names: r.Names, Linear: linear, Terms: terms, Offset: r.Offset, Sense: sense}.Problem()
	if err != nil {
		return nil, err
	}
	return p.subjectTo(r.Constraints), nil
}

func summary(s *format.Source, p *Problem) string {
	what, variable, variables, pair := "cut", "vertex", "vertices", "edge"
	switch p.Kind() {
	case KindQUBO, KindModel:
		what, variable, variables, pair = "QUBO", "variable", "variables", "quadratic term"
	case KindIsing:
		what, variable, variables, pair = "Ising energy", "spin", "spins", "coupling"
	}
	if p.bits != nil {
		what, pair = "objective", "product"
	}
	verb := "maximise"
	if p.Sense() == Minimize {
		verb = "minimise"
	}
	how := s.Format
	if len(s.Notes) > 0 {
		how += " (" + strings.Join(s.Notes, "; ") + ")"
	}
	size := format.Plural(p.NumVariables(), variable, variables) + ", " + format.Plural(p.NumTerms(), pair, pair+"s")
	if m := p.NumConstraints(); m > 0 {
		size, what = size+", "+format.Plural(m, "constraint", "constraints"), "objective"
	}
	return fmt.Sprintf("%s, %s, %s the %s", how, size, verb, what)
}
