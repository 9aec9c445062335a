package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

// hiddenStatements lists the headers of if and switch statements that hold a statement other than a
// declaration. The source is read from the file if it is nil.
func hiddenStatements(t *testing.T, name string, source any) (found []token.Position) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		var header ast.Stmt
		switch s := node.(type) {
		case *ast.IfStmt:
			header = s.Init
		case *ast.SwitchStmt:
			header = s.Init
		case *ast.TypeSwitchStmt:
			header = s.Init
		}
		if a, ok := header.(*ast.AssignStmt); header != nil && (!ok || a.Tok != token.DEFINE) {
			found = append(found, files.Position(header.Pos()))
		}
	}
	return found
}

func TestHeadersHoldOnlyDeclarations(t *testing.T) {
	read := 0
	err := filepath.WalkDir("../..", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() != ".." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case filepath.Ext(path) == ".go":
			read++
			for _, place := range hiddenStatements(t, path, nil) {
				t.Errorf("%s: put the statement on a line of its own, before the if or switch", place)
			}
		}
		return nil
	})
	if err != nil || read < 100 {
		t.Errorf("read %d files: %v", read, err)
	}
}

func TestHiddenStatementsAreFound(t *testing.T) {
	for code, want := range map[string]int{
		"if x := f(); x {}":           0,
		"switch y := x.(type) {}":     0,
		"for x = 0; x < 1; x++ {}":    0,
		"if x = f(); x {}":            1,
		"if x {} else if y++; x {}":   1,
		"if f(); x {}":                1,
		"switch x += 1; {}":           1,
		"switch x = f(); x.(type) {}": 1,
	} {
		if got := hiddenStatements(t, "sample.go", "package p; func f() {"+code+"}"); len(got) != want {
			t.Errorf("%s: found %v, want %d", code, got, want)
		}
	}
}
