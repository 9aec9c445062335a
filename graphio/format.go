package graphio

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a way to store a problem in a file. Each can be read and written.
type Format string

// The formats of graphs.
const (
	FormatRudy         Format = "rudy"     // "n m", then "i j weight" from 1; also Gset
	FormatEdgeList     Format = "edgelist" // "u v [weight]" with any labels
	FormatCSV          Format = "csv"      // an edge list with commas or semicolons
	FormatTSV          Format = "tsv"      // an edge list with tabs
	FormatMatrix       Format = "matrix"   // a dense adjacency matrix
	FormatDIMACS       Format = "dimacs"
	FormatMatrixMarket Format = "mtx"
	FormatMETIS        Format = "metis"
	FormatGML          Format = "gml"
	FormatGraphML      Format = "graphml"
	FormatSDPA         Format = "sdpa" // the semidefinite relaxation of a graph
)

// The formats of QUBO and Ising models.
const (
	FormatBiqMac     Format = "biqmac"      // .sparse: minimise, off-diagonals count twice
	FormatBQ         Format = "bq"          // minimise, off-diagonals count once
	FormatMQLib      Format = "mqlib"       // maximise, off-diagonals count twice
	FormatQbsolv     Format = "qbsolv"      // .qubo: minimise, couplers count once
	FormatQPLIB      Format = "qplib"       // binary and unconstrained
	FormatDimod      Format = "dimod"       // the JSON of a binary quadratic model
	FormatQUBOMatrix Format = "qubo-matrix" // the Q of xᵀQx, dense or MatrixMarket
	FormatQUBOList   Format = "qubo-list"   // "u v coefficient" with any labels
	FormatIsingList  Format = "ising-list"  // "u v coupling" and "u u field"
)

// spinUse says when a format of models holds spins rather than bits.
type spinUse int

const (
	never spinUse = iota
	asStated
	always
)

// A codec is what there is to know about a format.
type codec struct {
	format     Format
	extensions string
	read       func(*source) (*Problem, error)

	// One of these is set.
	writeGraph func(*sink, *Graph) error
	writeModel func(*sink, *polynomial) error

	holdsNames func([]string) bool // nil if it holds none
	fromZero   bool                // it numbers variables from 0
	sense      Sense               // of a model; unset if the file states it
	offset     bool
	spins      spinUse
}

func codecs() []codec {
	anyText := namesWithout("")
	return []codec{
		{format: FormatRudy, extensions: ".mc .rudy .rud .gset", read: readRudy, writeGraph: writeRudy},
		{format: FormatEdgeList, extensions: ".edgelist .edges .el .wel .ncol", read: readEdgeList, writeGraph: writeEdgeList, holdsNames: plainLabels},
		{format: FormatCSV, extensions: ".csv", read: readEdgeList, writeGraph: writeDelimited(','), holdsNames: distinctLabels},
		{format: FormatTSV, extensions: ".tsv", read: readEdgeList, writeGraph: writeDelimited('\t'), holdsNames: distinctLabels},
		{format: FormatMatrix, read: readMatrix, writeGraph: writeMatrix, holdsNames: anyText},
		{format: FormatDIMACS, extensions: ".dimacs .col .clq", read: readDIMACS, writeGraph: writeDIMACS},
		{format: FormatMatrixMarket, extensions: ".mtx", read: readMatrixMarket, writeGraph: writeMatrixMarket},
		{format: FormatMETIS, extensions: ".metis .graph .mgraph", read: readMETIS, writeGraph: writeMETIS},
		{format: FormatGML, extensions: ".gml", read: readGML, writeGraph: writeGML, holdsNames: anyText},
		{format: FormatGraphML, extensions: ".graphml", read: readGraphML, writeGraph: writeGraphML, holdsNames: xmlNames},
		{format: FormatSDPA, extensions: ".dat-s .sdpa", read: readSDPA, writeGraph: writeSDPA},
		{format: FormatBiqMac, extensions: ".sparse", read: readSparseQUBO(Minimize, 2), writeModel: writeSparseQUBO(2), sense: Minimize},
		{format: FormatBQ, extensions: ".bq", read: readSparseQUBO(Minimize, 1), writeModel: writeSparseQUBO(1), sense: Minimize},
		{format: FormatMQLib, extensions: ".mqlib", read: readSparseQUBO(Maximize, 2), writeModel: writeSparseQUBO(2), sense: Maximize},
		{format: FormatQbsolv, extensions: ".qubo", read: readQbsolv, writeModel: writeQbsolv, sense: Minimize, fromZero: true},
		{format: FormatQPLIB, extensions: ".qplib", read: readQPLIB, writeModel: writeQPLIB, holdsNames: qplibNames, offset: true},
		{format: FormatDimod, extensions: ".json", read: readDimod, writeModel: writeDimod, holdsNames: anyText, sense: Minimize, offset: true, spins: asStated},
		{format: FormatQUBOMatrix, read: readQUBOMatrix, writeModel: writeQUBOMatrix, holdsNames: anyText, sense: Minimize},
		{format: FormatQUBOList, read: readQUBOList, writeModel: writeTermList, holdsNames: plainLabels, sense: Minimize},
		{format: FormatIsingList, read: readIsingList, writeModel: writeTermList, holdsNames: plainLabels, sense: Minimize, spins: always},
	}
}

// Formats returns every format.
func Formats() []Format {
	var formats []Format
	for _, c := range codecs() {
		formats = append(formats, c.format)
	}
	return formats
}

func (f Format) codec() (codec, error) {
	var names []string
	for _, c := range codecs() {
		if c.format == f {
			return c, nil
		}
		names = append(names, string(c.format))
	}
	return codec{}, fmt.Errorf("unknown format %q: use %s", f, strings.Join(names, ", "))
}

// isList reports whether f has an edge or a term on each row of a table.
func (f Format) isList() bool {
	return f == FormatEdgeList || f == FormatCSV || f == FormatTSV || f == FormatQUBOList || f == FormatIsingList
}

// FormatOf returns the format that the extension of a file's name stands for,
// or "". It looks past .gz, .bz2 and .txt.
func FormatOf(name string) Format {
	extension := extensionOf(name)
	for _, c := range codecs() {
		if slices.Contains(strings.Fields(c.extensions), extension) {
			return c.format
		}
	}
	return ""
}

func extensionOf(name string) string {
	name = strings.ToLower(name)
	for _, wrapper := range []string{".gz", ".gz", ".bz2", ".txt"} {
		name = strings.TrimSuffix(name, wrapper)
	}
	return filepath.Ext(name)
}

func (s *source) formatByName() Format { return FormatOf(s.name) }
func (s *source) extension() string    { return extensionOf(s.name) }
func (s *source) baseName() string     { return filepath.Base(s.name) }
