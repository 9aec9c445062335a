// Package catalog lists the formats, and finds that of a file.
package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/counted"
	"github.com/maxcut/maxcut/internal/format/graph6"
	"github.com/maxcut/maxcut/internal/format/markup"
	"github.com/maxcut/maxcut/internal/format/pauli"
	"github.com/maxcut/maxcut/internal/format/program"
	"github.com/maxcut/maxcut/internal/format/python"
	"github.com/maxcut/maxcut/internal/format/table"
)

// Content is the kind of problem that a format is written from.
type Content int

// The kinds of content.
const (
	Graphs Content = iota
	Bits
	Spins
	BitsOrSpins
)

// A Codec is what there is to know about a format.
type Codec struct {
	Name, Extensions string
	Read             func(*format.Source) (*format.Record, error)
	Write            func(*format.Sink, *format.Record) error // nil if it is only read
	Holds            Content
	HoldsNames       func([]string) bool // nil if it holds none
	FromZero         bool                // it numbers variables from 0
	Prefix           string              // what it puts before the number of a variable
	Sense            string              // of a model; empty if the file states it
	Offset           bool
	Constraints      bool
}

var anyText = format.NamesWithout("")

// Codecs has every format.
var Codecs = []Codec{
	{Name: format.Rudy, Extensions: ".mc .rudy .rud .gset", Read: counted.ReadRudy, Write: counted.WriteRudy},
	{Name: format.EdgeList, Extensions: ".edgelist .edges .el .wel .ncol", Read: table.ReadList, Write: table.WriteEdgeList, HoldsNames: format.PlainLabels},
	{Name: format.CSV, Extensions: ".csv", Read: table.ReadList, Write: table.WriteDelimited(','), HoldsNames: format.DistinctLabels},
	{Name: format.TSV, Extensions: ".tsv", Read: table.ReadList, Write: table.WriteDelimited('\t'), HoldsNames: format.DistinctLabels},
	{Name: format.Matrix, Read: table.ReadMatrix, Write: table.WriteMatrix, HoldsNames: anyText},
	{Name: format.DIMACS, Extensions: ".dimacs .col .clq", Read: counted.ReadDIMACS, Write: counted.WriteDIMACS},
	{Name: format.MatrixMarket, Extensions: ".mtx", Read: counted.ReadMatrixMarket, Write: counted.WriteMatrixMarket},
	{Name: format.METIS, Extensions: ".metis .graph .mgraph", Read: counted.ReadMETIS, Write: counted.WriteMETIS},
	{Name: format.GML, Extensions: ".gml", Read: markup.ReadGML, Write: markup.WriteGML, HoldsNames: anyText},
	{Name: format.GraphML, Extensions: ".graphml", Read: markup.ReadGraphML, Write: markup.WriteGraphML, HoldsNames: markup.XMLNames},
	{Name: format.SDPA, Extensions: ".dat-s .sdpa", Read: counted.ReadSDPA, Write: counted.WriteSDPA},
	{Name: format.NodeLink, Read: python.Read, Write: python.WriteNodeLink, HoldsNames: python.JSONNames},
	{Name: format.Graph6, Extensions: ".g6 .graph6", Read: graph6.Read, Write: graph6.Write, FromZero: true},
	{Name: format.Sparse6, Extensions: ".s6 .sparse6", Read: graph6.Read, Write: graph6.Write, FromZero: true},
	{Name: format.BiqMac, Extensions: ".sparse", Read: counted.ReadSparseQUBO(format.Minimize, 2), Write: counted.WriteTerms(1, 2), Sense: format.Minimize, Holds: Bits},
	{Name: format.BQ, Extensions: ".bq", Read: counted.ReadSparseQUBO(format.Minimize, 1), Write: counted.WriteTerms(1, 1), Sense: format.Minimize, Holds: Bits},
	{Name: format.MQLib, Extensions: ".mqlib", Read: counted.ReadSparseQUBO(format.Maximize, 2), Write: counted.WriteTerms(1, 2), Sense: format.Maximize, Holds: Bits},
	{Name: format.Qbsolv, Extensions: ".qubo", Read: counted.ReadQbsolv, Write: counted.WriteQbsolv, Sense: format.Minimize, FromZero: true, Holds: Bits},
	{Name: format.QPLIB, Extensions: ".qplib", Read: counted.ReadQPLIB, Write: counted.WriteQPLIB, HoldsNames: counted.QPLIBNames, Offset: true, Holds: Bits},
	{Name: format.LP, Extensions: ".lp", Read: program.ReadLP, Write: program.WriteLP, HoldsNames: program.LPNames, Prefix: "x", Offset: true, Constraints: true, Holds: Bits},
	{Name: format.MPS, Extensions: ".mps .qps", Read: program.ReadMPS},
	{Name: format.OPB, Extensions: ".opb", Read: program.ReadOPB},
	{Name: format.Dimod, Extensions: ".json", Read: python.Read, Write: python.WriteDimod, HoldsNames: python.JSONNames, Sense: format.Minimize, Offset: true, Holds: BitsOrSpins},
	{Name: format.QUBOMatrix, Read: table.ReadMatrix, Write: table.WriteQUBOMatrix, HoldsNames: anyText, Sense: format.Minimize, Holds: Bits},
	{Name: format.QUBOList, Read: table.ReadList, Write: table.WriteTermList, HoldsNames: format.PlainLabels, Sense: format.Minimize, Holds: Bits},
	{Name: format.IsingList, Read: table.ReadList, Write: table.WriteTermList, HoldsNames: format.PlainLabels, Sense: format.Minimize, Holds: Spins},
	{Name: format.BQPJSON, Extensions: ".bqpjson", Read: python.Read, Write: python.WriteBQPJSON, HoldsNames: python.IntegerNames, Sense: format.Minimize, Offset: true, Holds: BitsOrSpins},
	{Name: format.QS, Extensions: ".qs", Read: counted.ReadSparseQUBO(format.Minimize, 2), Write: counted.WriteTerms(1, 2), Sense: format.Minimize, Offset: true, Holds: Bits},
	{Name: format.Qubist, Extensions: ".qh", Read: counted.ReadQubist, Write: counted.WriteTerms(0, 1), Sense: format.Minimize, FromZero: true, Holds: Spins},
	{Name: format.SpinGlass, Extensions: ".sg .gsg", Read: counted.ReadSpinGlass, Write: counted.WriteTerms(1, -1), Sense: format.Minimize, Holds: Spins},
	{Name: format.Pauli, Extensions: ".pauli", Read: pauli.Read, Write: pauli.Write, Sense: format.Minimize, FromZero: true, Offset: true, Holds: Spins},
}

// Find returns the codec of a format.
func Find(name string) (Codec, error) {
	var known []string
	for _, c := range Codecs {
		if c.Name == name {
			return c, nil
		}
		known = append(known, c.Name)
	}
	return Codec{}, fmt.Errorf("unknown format %q: use %s", name, strings.Join(known, ", "))
}

// ByName returns the format that the extension of a file's name stands for, or "".
func ByName(name string) string {
	for _, c := range Codecs {
		if slices.Contains(strings.Fields(c.Extensions), format.Extension(name)) {
			return c.Name
		}
	}
	return ""
}

// Read reads a file, and returns with its record what was learnt about it.
func Read(r io.Reader, name string, o format.Options) (*format.Record, *format.Source, error) {
	s, err := format.NewSource(r, name, o)
	if err != nil {
		return nil, nil, err
	}
	s.ByName = ByName(name)
	record, err := parse(s)
	err = s.At(0, cmp.Or(s.Err(), err))
	if err == nil {
		s.WarnOfComments(record)
	} else if cause := likelyCause(s); cause != nil {
		err = s.At(0, cause)
	} else if s.Guessed && s.Format != "" && s.Format != s.ByName {
		err = fmt.Errorf("%w (the file was taken for %s; --format names another)", err, s.Format)
	}
	return record, s, err
}

func parse(s *format.Source) (record *format.Record, err error) {
	// Which format a literal or an array holds shows only as it is read.
	var read func(*format.Source) (*format.Record, error)
	if s.IsArray() {
		read = python.ReadArray
	} else if holdsLiterals(s.Format) && python.Detect(s.Head) && graph6.Detect(s.Head, s.Complete) == "" {
		read = python.Read
	}
	if read != nil && s.Options.Source != "" {
		return nil, errors.New("a Python literal or an array has no columns for --source and --target to name")
	} else if read != nil {
		record, err = read(s)
		return record, cmp.Or(err, checkColumns(s))
	}
	if s.Format == "" {
		s.Format, err = detect(s)
		if err != nil {
			return nil, err
		}
	}
	c, err := Find(s.Format)
	err = cmp.Or(err, checkColumns(s))
	if err != nil {
		return nil, err
	}
	if s.Format == format.QUBOMatrix && counted.IsMatrixMarket(s.Head) {
		return counted.ReadMatrixMarket(s)
	}
	return c.Read(s)
}

func holdsLiterals(name string) bool {
	return format.IsList(name) || slices.Contains([]string{"", format.Matrix, format.QUBOMatrix, format.Pauli}, name)
}

// checkColumns refuses options that would be ignored.
func checkColumns(s *format.Source) error {
	attributes := s.Format == format.GML || s.Format == format.GraphML || s.Format == format.NodeLink
	if !format.IsList(s.Format) && (s.Options.Source != "" || s.Options.Weight != "" && !attributes) {
		return fmt.Errorf("%s has no columns for --source, --target or --weight to name", s.Format)
	}
	return nil
}
