package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

// updates maps a flag that reads a file to the one flag that may write it too,
// because what it writes carries on from what was read.
var updates = map[string]string{"initial": "output", "resume": "checkpoint"}

// protectedKey is the annotation of a command that lists its protected flags.
const protectedKey = "maxcut.protected"

// Protect marks flags of cmd, its own or inherited, as naming files that are
// read, so that the command refuses an output onto one of them.
func Protect(cmd *cobra.Command, flagNames ...string) {
	if cmd.Annotations == nil {
		cmd.Annotations = map[string]string{}
	}
	cmd.Annotations[protectedKey] += " " + strings.Join(flagNames, " ")
}

// protected returns the flags that Protect marked on cmd or on a command above it.
func protected(cmd *cobra.Command) (flags []string) {
	for c := cmd; c != nil; c = c.Parent() {
		flags = append(flags, strings.Fields(c.Annotations[protectedKey])...)
	}
	return slices.DeleteFunc(flags, func(flag string) bool { return cmd.Flag(flag) == nil })
}

// checkPaths refuses, before any work is done, an output that cannot be written
// or that would destroy the instance, a file that is read or another output.
// reads and writes are the names of flags that hold paths.
func checkPaths(cmd *cobra.Command, instance string, reads, writes []string) error {
	if instance == "-" {
		instance = "/dev/stdin" // which the shell may have opened on a file
	}
	path := func(flag string) string { return cmd.Flag(flag).Value.String() }
	for _, flag := range slices.Concat(reads, writes) {
		if cmd.Flag(flag).Changed && (path(flag) == "" || path(flag) == "-") {
			return UsageError(fmt.Errorf("--%s needs the name of a file, not %q", flag, path(flag)))
		}
	}
	for i, flag := range writes {
		if path(flag) == "" {
			continue
		}
		written := filesOf(flag, path(flag))
		if overlap(written, []string{instance}) {
			return UsageError(fmt.Errorf("--%s %s would overwrite the input", flag, path(flag)))
		}
		for _, other := range slices.Concat(reads, protected(cmd), writes[:i]) {
			if path(other) != "" && updates[other] != flag && overlap(written, filesOf(other, path(other))) {
				return UsageError(fmt.Errorf("--%s %s would overwrite a file of --%s", flag, path(flag), other))
			}
		}
		if err := atomicfile.CheckWritable(path(flag)); err != nil {
			return UsageError(fmt.Errorf("--%s: %w", flag, err))
		}
	}
	return nil
}

// filesOf returns the files that a flag's path stands for. A checkpoint keeps
// the proof so far in a journal beside it.
func filesOf(flag, path string) []string {
	if flag == "checkpoint" || flag == "resume" {
		return bnb.CheckpointFiles(path)
	}
	return []string{path}
}

func overlap(these, those []string) bool {
	return slices.ContainsFunc(these, func(a string) bool {
		return slices.ContainsFunc(those, func(b string) bool { return atomicfile.Same(a, b) })
	})
}
