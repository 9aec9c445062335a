package graphio

const (
	glpkHead   = "* Problem:\n* Class:      MIP\n* Rows:       1\n*\n"
	twoBits    = "ROWS\n N o\nCOLUMNS\n a o -1\n b o 2\nBOUNDS\n BV B a\n BV B b\nQUADOBJ\n a b 6\nENDATA\n"
	twoBitsLP  = "Minimize\n o: - a + 2 b + [ 12 a * b ] / 2\nBinaries\n a b\nEnd\n"
	twoSpins   = "min [3 -1 -3 1]" // 2 Z0 Z1 − Z1
	graphMLTop = `<graphml><key id="w" for="edge" attr.name="weight"/><key id="h" for="node" attr.name="field"/><key id="o" for="graph" attr.name="offset"/><graph>`
)

// Files with something that may change the answer, which must be used or reported.
var exportedFiles = []fileCase{
	programFile(FormatNodeLink, `{"attrs": null, "nodes": [{"id": 0, "data": null}, {"id": 1, "data": {"name": "b"}}], "links": [{"source": 0, "target": 1, "id": 0, "data": {"weight": "5"}}]}`, "0-1:5", ""),
	programFile(FormatNodeLink, `{"num_nodes": 2, "edges": [[0, 1]], "weights": [5]}`, "0-1:1", `key "weights" is not used`),
	programFile(FormatNodeLink, `{"edges": [[0, 1, 2]], "h": {"0": 1}}`, "0-1:2", `key "h"`),
	programFile(FormatNodeLink, `{"edges": [[0, 1, 2]], "sense": "min", "comment": "2 vertices"}`, "0-1:2", `key "sense"`),
	programFile(FormatNodeLink, `{"edges": [[0, 1, 2]], "type": "ising"}`, "0-1:2", `key "type"`),
	programFile(FormatNodeLink, `{"graph": {"name": "g", "offset": 3}, "edges": [[0, 1, 2]]}`, "0-1:2", `key "offset"`),
	programFile(FormatNodeLink, `{"nodes": [{"id": 0, "club": "a"}, {"id": 1, "bias": 2}], "edges": [[0, 1, 2]]}`, "0-1:2", `attribute "bias"`),
	programFile(FormatEdgeList, `[{"source": 0, "target": 1, "sign": -1, "weight": 2}]`, "0-1:2", `attribute "sign"`),
	programFile(FormatEdgeList, "0 1 {'weight': 2}\n1 2 {'weight': 3, 'factor': 2}\n", "0-1:2 1-2:3", `attribute "factor"`),
	programFile(FormatCSV, "source,target,sign,weight,year\na,b,-1,2,1999\n", "a-b:2", `column "sign"`),
	programFile(FormatGML, "graph [ node [ id 1 bias 2 graphics [ x 1 ] ] node [ id 2 ] edge [ source 1 target 2 ] ]\n", "1-2:1", `attribute "bias"`),
	programFile(FormatGML, "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 data [ weight 3 ] ] ]\n", "1-2:1", `list "data"`),
	programFile(FormatGraphML, graphMLTop+`<data key="o">3</data><node id="a"/><node id="b"/><edge source="a" target="b"><data key="w">2</data></edge></graph></graphml>`, "a-b:2", `attribute "offset"`),
	programFile(FormatRudy, "# to be minimized\n2 1\n1 2 3\n", "1-2:3", "speaks of minimising"),
	programFile(FormatQbsolv, "c maximize\np qubo 0 2 2 1\n0 0 -1\n1 1 2\n0 1 6\n", "min "+smallQUBO, "speaks of maximising"),

	programFile(FormatLP, "\\* Problem: g *\\\n"+edit(twoBitsLP, "Binaries", "\\* constant term = 10 *\\\nBinaries"), "min [10 9 12 17]", ""),
	programFile(FormatLP, "\\ Objective offset: 10\n"+twoBitsLP, "min "+smallQUBO, `offset "10"`),
	programFile(FormatMPS, "* Max problem is converted into Min one\n"+twoBits, "min "+smallQUBO, "speaks of maximising"),
	programFile(FormatMPS, glpkHead+edit(twoBits, "BOUNDS", "RHS\n R o 10\nBOUNDS"), "min [10 9 12 17]", "GLPK"),
	programFile(FormatMPS, edit(twoBits, " b o 2\n", " b o 2 $ a remark\n"), "min "+smallQUBO, ""),
	programFile(FormatMPS, edit(twoBits, " b o 2\n", ""), "min [0 -1 0 5]", ""),
	programFile(FormatMPS, "OBJSEN\n MAX\n"+edit(twoBits, "COLUMNS\n", "LAZYCONS 2\n L l\nCOLUMNS\n a l 1\n"), "max [0 - 2 -]", ""),
	programFile(FormatOPB, "min: +1 x1 +2 x2;\n+1 x1 +1 x2 < 2;\n+1 x1 +1 x2 > 0;\n", "min [- 1 2 -]", ""),
	programFile(FormatOPB, "min: +1 x1 +2 x2;\n+1 x1 +1 x2 ≥ 1;\n", "min [- 1 2 3]", ""),
	programFile(FormatOPB, "max: 1 x1 + 2 x2;\n1 x1 + x2 <= 40;\n", "max [0 1 2 3]", "lp_solve"),
	programFile(FormatOPB, "* #variable= 1 #constraint= 0\n* Obj. scale : 0.5\n* Obj. offset : 0\nmin: +1 x1;\n", "min [0 1]", "scale"),

	programFile(FormatPauli, "[('ZZ', [0, 1], 2.0), ('Z', [1], np.complex128(-1+0j)), ('', [], 0)]", twoSpins, ""),
	programFile(FormatPauli, "[(2, 'ZZ'), (-1, 'ZI')]", twoSpins, ""),
	programFile(FormatPauli, "[2+0j] ZZ\n[-1+0j] ZI\n", twoSpins, ""),
	programFile(FormatPauli, "2 * (Z(0) @ Z(1)) - Z(1) + 0 * I()\n", twoSpins, ""),
	programFile(FormatPauli, "(\n    2 * (Z(0) @ Z(1))\n  + -1 * Z(1)\n)\n", twoSpins, ""),
	programFile(FormatPauli, "(SparsePauliOp(['ZZ', 'ZI'],\n  coeffs=[ 2.+0.j, -1.+0.j]), np.float64(0.5))\n", "min [3.5 -0.5 -2.5 1.5]", ""),
	programFile(FormatPauli, "SparsePauliOp(['ZZ', 'ZI'],\n  coeffs=[ 2.+0.j, -1.+0.j]) 0.5\n", "min [3.5 -0.5 -2.5 1.5]", ""),
}

var badExports = []badFile{
	{text: "min: +1 x1;\n+1 x1 +1 x2 != 2;\n", want: "line 2: the relation != is not read"},
	{text: edit(twoBitsLP, "Binaries", "st\n a + b!=1\nBinaries"), want: "the relation != is not read"},
	{name: "m.lp", text: "max: 3 x1 + 2 x2;\n2 x1 + x2 <= 40;\n", want: "lp_solve"},
	{text: "/* Objective function */\nmax: +3 x +2 y;\n\n/* Constraints */\nc: +x +y <= 4;\n\nint x,y;\n", want: "lp_solve"},
	{text: "[('Z0 Z1', 0.5), ('Z1 Z2', 1.5)]", want: "a term with its coefficient"},
	{text: "[('XZ', [0, 1], 1.0)]", want: "not an Ising model"},
	{text: "```json\n[[0, 1, 2], [1, 2, 3]]\n```\n", want: "Markdown"},
	{text: "Here it is:\n\n```\n0 1 2\n1 2 3\n```\n", want: "Markdown"},
	{text: "{\n // a path\n \"edges\": [[0, 1]]}\n", want: "line 2: the line has a comment"},
	{text: "[[0, 1], /* 3 */\n[1, 2]]\n", want: "has a comment"},
	{text: "/* a path */\n{\"edges\": [[0, 1]]}\n", want: "a comment"},
	{text: `{"J": [[0, 1], [1, 0]], "h": [1, 2]}`, want: "couplings J and fields h"},
	{text: "J = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]\nh = [1, 2, 3]\n", want: "couplings J and fields h"},
	{text: "h = [1, 2]\nJ = [[0, 1], [1, 0]]\n", want: "couplings J and fields h"},
	{text: "J\n0 1 2 1\n1 0 3 1\n2 3 0 1\n1 1 1 0\nh\n1 2 3 4\n", want: "couplings J and fields h"},
	{text: "# J\n0 1 2 1\n1 0 3 1\n2 3 0 1\n1 1 1 0\n# h\n1 2 3 4\n", want: "couplings J and fields h"},
	{text: "([1, 2, 3], [[0, 1, 2], [1, 0, 3], [2, 3, 0]])", want: "couplings J and fields h"},
}
