package main

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/maxcut/maxcut/graphio"
)

// optimaName is the table that is looked for in the folders above an instance.
const optimaName = "optima.tsv"

// A reference is a row of the table of optima. The zero value knows nothing.
type reference struct {
	sense  graphio.Sense
	status string
	value  float64
}

func (r reference) optimal() bool { return r.status == "optimal" }

// attained reports whether some cut is known to have the value. Other rows,
// such as those of semidefinite programs, say nothing about cuts.
func (r reference) attained() bool { return r.optimal() || r.status == "best-known" }

// optima holds references by absolute path.
type optima map[string]reference

// readOptima reads a tab-separated table whose header names the columns file,
// sense, value and status. Files are relative to the table's folder.
func readOptima(path string) (optima, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	reader := csv.NewReader(f)
	reader.Comma, reader.Comment = '\t', '#'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	column := map[string]int{}
	for _, name := range []string{"file", "sense", "value", "status"} {
		if len(rows) == 0 || !slices.Contains(rows[0], name) {
			return nil, fmt.Errorf("%s: the header has no column %q", path, name)
		}
		column[name] = slices.Index(rows[0], name)
	}
	table := optima{}
	for _, row := range rows[1:] {
		file, ref := row[column["file"]], reference{status: row[column["status"]]}
		if ref.attained() {
			ref.sense = map[string]graphio.Sense{"min": graphio.Minimize, "max": graphio.Maximize}[row[column["sense"]]]
			ref.value, err = strconv.ParseFloat(row[column["value"]], 64)
			if ref.sense == 0 || err != nil || math.IsNaN(ref.value) || math.IsInf(ref.value, 0) {
				return nil, fmt.Errorf("%s: the row of %s needs a sense, min or max, and a number", path, file)
			}
		}
		table[canonical(filepath.Join(filepath.Dir(path), file))] = ref
	}
	return table, nil
}

// canonical returns the absolute path without symbolic links in its folders,
// as far as it can be had.
func canonical(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	return path
}

// optimaFor reads the named table or, without a name, the nearest one above
// path. It returns nil if there is none.
func optimaFor(path, name string) (optima, error) {
	if name != "" {
		return readOptima(name)
	}
	for folder := canonical(path); ; folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, optimaName)); err == nil {
			return readOptima(filepath.Join(folder, optimaName))
		}
		if folder == filepath.Dir(folder) {
			return nil, nil
		}
	}
}

type instance struct {
	path string
	reference
}

func (in instance) name() string {
	return filepath.Base(filepath.Dir(canonical(in.path))) + "/" + filepath.Base(in.path)
}

// serialNumber matches what tells the members of a family apart, and any extensions.
var serialNumber = regexp.MustCompile(`([._-]?[0-9]+[a-z]?)?(\.[a-z-]+)*$`)

// family is the name less its last number: rudy/g05_100.3 is of rudy/g05_100.
func (in instance) family() string { return serialNumber.ReplaceAllString(in.name(), "") }

// senseFlags returns the flags that tell maxcut the table's sense.
func (in instance) senseFlags() []string {
	if in.sense == 0 {
		return nil
	}
	return []string{"--sense", in.sense.String()}
}

// findInstances expands files, folders and glob patterns, in order and without repeats.
func findInstances(patterns []string, optimaPath string) ([]instance, error) {
	var instances []instance
	seen := map[string]bool{}
	for _, pattern := range patterns {
		paths := []string{pattern}
		if _, err := os.Stat(pattern); err != nil {
			paths, _ = filepath.Glob(pattern)
			if len(paths) == 0 {
				return nil, err
			}
		}
		for _, path := range paths {
			found, err := instancesAt(path, optimaPath)
			if err != nil {
				return nil, err
			}
			for _, in := range found {
				if key := canonical(in.path); !seen[key] {
					seen[key] = true
					instances = append(instances, in)
				}
			}
		}
	}
	return instances, nil
}

// instancesAt returns the file at path, or those below the folder: the ones
// that the table has a cut for, or all if it lists none of them.
func instancesAt(path, optimaPath string) ([]instance, error) {
	table, err := optimaFor(path, optimaPath)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []instance{{path, table[canonical(path)]}}, err
	}
	var found []instance
	// The separator makes the walk follow path if it is a link.
	err = filepath.WalkDir(path+string(filepath.Separator), func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != optimaName && !strings.HasPrefix(entry.Name(), ".") {
			found = append(found, instance{file, table[canonical(file)]})
		}
		return err
	})
	if slices.ContainsFunc(found, func(in instance) bool { return in.status != "" }) {
		found = slices.DeleteFunc(found, func(in instance) bool { return !in.attained() })
	}
	if err == nil && len(found) == 0 {
		err = fmt.Errorf("%s holds no Max-cut instance", path)
	}
	return found, err
}
