//go:build !noasm

package kernel

import (
	"os"

	"golang.org/x/sys/cpu"
)

func detect() variant {
	x, asked := &cpu.X86, os.Getenv("MAXCUT_KERNEL")
	switch {
	case asked == "go" || !x.HasAVX2 || !x.HasFMA:
		return plain
	case asked == "avx2" || !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return avx2
	}
	return avx512
}
