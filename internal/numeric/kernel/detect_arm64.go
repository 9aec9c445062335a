//go:build !noasm

package kernel

import "os"

// Every processor that Go's arm64 port runs on has NEON.
func detect() variant {
	if os.Getenv("MAXCUT_KERNEL") == "go" {
		return plain
	}
	return neon
}
